(* The comparison inequality behind the count of states: the form of H - level is at least that of
   the finite-volume matrix of src/bounds/comparison.c, on the means of the blocks.

   It covers blocks that are boxes, a potential that is bounded below on each, and walls that do not
   attract. What it takes from calculus stands as named hypotheses, in axis_facts and block_facts. *)
From Coq Require Import Reals Lra Psatz List Permutation.
From Interval Require Import Tactic.
From Pumice Require Import InnerProduct Partition.
Import ListNotations.
Open Scope R_scope.

(** The formulas of src/bounds/block_bound.c *)

(* With w = u - m, the potential's term is at least mean_weight m^2 |K| + rest_weight |w|^2. *)
Definition mean_weight (mean rms split : R) := mean - rms * split.
Definition rest_weight (low rms split : R) := low - rms / split.

Definition negative_part (x : R) := (x - Rabs x) / 2.

(* The diffusion along an axis that is left when it has paid for the rest. *)
Definition kept (a rest h : R) := a + negative_part rest * (h / PI) ^ 2.

Definition resistance (diffusion h volume : R) := h / (2 * diffusion * (volume / h)).

(* A Robin wall, whose conductance is alpha times its area, in series with the block. *)
Definition in_series (resistance conductance : R) := 1 / (resistance + 1 / conductance).

Lemma square_nonnegative x : 0 <= x ^ 2.
Proof. nra. Qed.

Lemma total_le {A} (f g : A -> R) items :
  (forall x, In x items -> f x <= g x) -> total f items <= total g items.
Proof.
  induction items as [| x items IH]; simpl; intros below; [lra |].
  apply Rplus_le_compat; auto.
Qed.

Lemma total_flat_map {A B} (f : B -> R) (g : A -> list B) items :
  total f (flat_map g items) = total (fun x => total f (g x)) items.
Proof. induction items as [| x items IH]; simpl; [| rewrite total_app, IH]; reflexivity. Qed.

Lemma total_permutation {A} (f : A -> R) a b : Permutation a b -> total f a = total f b.
Proof. induction 1; simpl; lra. Qed.

(** One block *)

(* The faces of a block, each with the block's mean, its own mean, and the resistance between. *)
Record face := { block_mean : R; face_mean : R; face_resistance : R }.
Definition face_energy (f : face) := (face_mean f - block_mean f) ^ 2 / face_resistance f.

Section Block.
  Context {L2 : inner_product_space}.

  (* An axis of the block: its width, the slope of u along it, the distances from its two faces as
     functions on the block, and the means of u on those faces. *)
  Record axis := {
    width : R; slope : L2; from_low : L2; from_high : L2; low_mean : R; high_mean : R
  }.

  Record block := {
    axes : list axis; volume : R; mean : R;
    rest : L2;              (* u - mean *)
    wobble : L2;            (* V less its mean *)
    kinetic : R;            (* the integral of a |grad u|^2 *)
    rest_potential : R;     (* the integral of (V - level) rest^2 *)
    mean_potential : R;     (* the mean of V - level *)
    least_a : R; least_potential : R; rms : R; (* bounds of a, V - level and the wobble *)
    split : R               (* any positive number *)
  }.

  (* The integral of a |grad u|^2 + (V - level) u^2, with u = mean + rest multiplied out. *)
  Definition form (b : block) :=
    kinetic b + mean_potential b * volume b * mean b ^ 2 + 2 * mean b * dot (wobble b) (rest b) +
    rest_potential b.

  Definition rest_of (b : block) := rest_weight (least_potential b) (rms b) (split b).
  Definition potential_of (b : block) := mean_weight (mean_potential b) (rms b) (split b) * volume b.
  Definition kept_along (b : block) (x : axis) := kept (least_a b) (rest_of b) (width x).

  Definition faces_across (b : block) (x : axis) : list face :=
    let r := resistance (kept_along b x) (width x) (volume b) in
    [ {| block_mean := mean b; face_mean := low_mean x; face_resistance := r |};
      {| block_mean := mean b; face_mean := high_mean x; face_resistance := r |} ].
  Definition faces_of (b : block) := flat_map (faces_across b) (axes b).

  Record axis_facts (b : block) (x : axis) : Prop := {
    width_positive : 0 < width x;
    diffusion_is_left : 0 < kept_along b x;
    by_parts_high : dot (from_low x) (slope x) = volume b * (high_mean x - mean b);
    by_parts_low : dot (from_high x) (slope x) = volume b * (mean b - low_mean x);
    moment_low : dot (from_low x) (from_low x) = volume b * width x ^ 2 / 3;
    moment_high : dot (from_high x) (from_high x) = volume b * width x ^ 2 / 3;
    moment_mixed : dot (from_low x) (from_high x) = volume b * width x ^ 2 / 6
  }.

  Record block_facts (b : block) : Prop := {
    volume_positive : 0 < volume b;
    split_positive : 0 < split b;
    rms_nonnegative : 0 <= rms b;
    each_axis : forall x, In x (axes b) -> axis_facts b x;
    poincare : dot (rest b) (rest b) <= total (fun x => (width x / PI) ^ 2 * dot (slope x) (slope x)) (axes b);
    a_is_bounded : total (fun x => least_a b * dot (slope x) (slope x)) (axes b) <= kinetic b;
    potential_is_bounded : least_potential b * dot (rest b) (rest b) <= rest_potential b;
    wobble_is_bounded : dot (wobble b) (wobble b) <= rms b ^ 2 * volume b
  }.

  Lemma cross_term (wobble rest : L2) m rms split volume :
    0 <= rms -> 0 < split -> dot wobble wobble <= rms ^ 2 * volume ->
    - (rms * split * volume * m ^ 2 + rms / split * dot rest rest) <= 2 * m * dot wobble rest.
  Proof.
    intros [positive | <-] split_positive bounded.
    - pose proof (young (split * m) wobble rms rest) as square.
      assert (0 <= (split * m) ^ 2 * (rms ^ 2 * volume - dot wobble wobble))
        by (apply Rmult_le_pos; [apply square_nonnegative | lra]).
      apply Rmult_le_reg_l with (rms * split); [nra |].
      replace (rms * split * - (rms * split * volume * m ^ 2 + rms / split * dot rest rest))
        with (- (rms ^ 2 * split ^ 2 * volume * m ^ 2 + rms ^ 2 * dot rest rest)) by (field; lra).
      nra.
    - assert (flat : dot wobble wobble = 0) by (pose proof (dot_nonnegative _ wobble); nra).
      destruct (Req_dec (dot wobble rest) 0) as [-> | nonzero]; [unfold Rdiv; nra |].
      pose proof (young (- (dot rest rest + 1) / (2 * dot wobble rest)) wobble 1 rest) as square.
      rewrite flat in square.
      replace (2 * (- (dot rest rest + 1) / (2 * dot wobble rest)) * 1 * dot wobble rest)
        with (- (dot rest rest + 1)) in square by now field.
      lra.
  Qed.

  (* The slope along an axis pays for the steps from the block's mean to those of its two faces. *)
  Lemma faces_are_paid b x :
    0 < volume b -> axis_facts b x ->
    total face_energy (faces_across b x) <= kept_along b x * dot (slope x) (slope x).
  Proof.
    intros volume_positive [width_positive left high low low_low high_high mixed].
    set (p := high_mean x - mean b) in *. set (q := mean b - low_mean x) in *.
    pose proof (young 2 (combine p (from_low x) q (from_high x)) (- width x ^ 2) (slope x)) as square.
    rewrite square_of_combination, dot_linear, high, low, low_low, high_high, mixed in square.
    assert (steps : 2 * volume b * (p ^ 2 + q ^ 2) <= width x ^ 2 * dot (slope x) (slope x)).
    { assert (0 < width x ^ 2) by nra.
      assert (0 <= volume b * width x ^ 2 * (p - q) ^ 2)
        by (apply Rmult_le_pos; [nra | apply square_nonnegative]).
      apply Rmult_le_reg_l with (width x ^ 2); lra. }
    replace (total face_energy (faces_across b x))
      with (kept_along b x * (2 * volume b * (p ^ 2 + q ^ 2) / width x ^ 2))
      by (unfold faces_across, face_energy, resistance, p, q; simpl; field; lra).
    apply Rmult_le_compat_l; [lra |]. apply Rmult_le_reg_l with (width x ^ 2); [nra |].
    eapply Rle_trans; [| exact steps]. right. field. lra.
  Qed.

  Theorem block_inequality b :
    block_facts b -> potential_of b * mean b ^ 2 + total face_energy (faces_of b) <= form b.
  Proof.
    intros [volume_positive split_positive rms_nonnegative each_axis poincare a_bound v_bound wobble_bound].
    pose proof (cross_term _ (rest b) (mean b) _ _ _ rms_nonnegative split_positive wobble_bound) as cross.
    assert (faces : total face_energy (faces_of b) <=
                    total (fun x => least_a b * dot (slope x) (slope x)) (axes b) +
                    negative_part (rest_of b) *
                    total (fun x => (width x / PI) ^ 2 * dot (slope x) (slope x)) (axes b)).
    { unfold faces_of. rewrite total_flat_map, <- total_scale, <- total_plus. apply total_le.
      intros x inside. eapply Rle_trans; [apply faces_are_paid; auto |].
      right. unfold kept_along, kept. ring. }
    assert (paid : negative_part (rest_of b) *
                   total (fun x => (width x / PI) ^ 2 * dot (slope x) (slope x)) (axes b) <=
                   rest_of b * dot (rest b) (rest b)).
    { pose proof (dot_nonnegative _ (rest b)). unfold negative_part, Rabs.
      destruct (Rcase_abs (rest_of b)); nra. }
    unfold form, potential_of, mean_weight. unfold rest_of at 2 in paid. unfold rest_weight in paid. lra.
  Qed.
End Block.

(** The faces' means are eliminated *)

(* An interface lists the faces on its two sides, each with its share of the area. The shares of one
   side are negative. A Dirichlet wall is an interface with one face. *)
Definition interface := list (R * face).

Definition interface_energy (i : interface) :=
  total (fun t => fst t * block_mean (snd t)) i ^ 2 / total (fun t => fst t ^ 2 * face_resistance (snd t)) i.

Record interface_facts (i : interface) : Prop := {
  traces_agree : total (fun t => fst t * face_mean (snd t)) i = 0;
  resistances_positive : forall t, In t i -> 0 < face_resistance (snd t);
  has_area : 0 < total (fun t => fst t ^ 2 * face_resistance (snd t)) i
}.

Lemma tangent_of_square x r flux : 0 < r -> 2 * flux * x - flux ^ 2 * r <= x ^ 2 / r.
Proof.
  intros positive. replace (x ^ 2 / r) with (2 * flux * x - flux ^ 2 * r + r * (x / r - flux) ^ 2) by (field; lra).
  pose proof (square_nonnegative (x / r - flux)). nra.
Qed.

Theorem interface_inequality i :
  interface_facts i -> interface_energy i <= total face_energy (map snd i).
Proof.
  intros [agree positive area]. unfold interface_energy.
  set (step := total (fun t => fst t * block_mean (snd t)) i).
  set (r := total (fun t => fst t ^ 2 * face_resistance (snd t)) i) in *.
  set (flux := - step / r).
  apply Rle_trans with (total (fun t => 2 * flux * (fst t * face_mean (snd t)) +
                                        (- 2 * flux * (fst t * block_mean (snd t)) +
                                         - flux ^ 2 * (fst t ^ 2 * face_resistance (snd t)))) i).
  - rewrite !total_plus, !total_scale, agree. fold step r. unfold flux. right. field. lra.
  - rewrite total_map. apply total_le. intros t inside.
    eapply Rle_trans; [| apply (tangent_of_square _ _ (flux * fst t)); auto]. right. ring.
Qed.

(* A natural wall: its face, its conductance, and the integral of alpha u^2 over it. *)
Record wall := { wall_face : face; conductance : R; wall_form : R }.

Definition wall_weight (w : wall) :=
  if Req_EM_T (conductance w) 0 then 0 else in_series (face_resistance (wall_face w)) (conductance w).

Record wall_facts (w : wall) : Prop := {
  wall_resistance_positive : 0 < face_resistance (wall_face w);
  does_not_attract : 0 <= conductance w;
  alpha_is_bounded : conductance w * face_mean (wall_face w) ^ 2 <= wall_form w
}.

Theorem wall_inequality w :
  wall_facts w -> wall_weight w * block_mean (wall_face w) ^ 2 <= face_energy (wall_face w) + wall_form w.
Proof.
  destruct w as [[m trace r] k q]. intros [positive repels bounded].
  unfold wall_weight, face_energy, in_series. cbn [wall_face conductance wall_form block_mean face_mean face_resistance] in *.
  destruct (Req_EM_T k 0) as [-> | nonzero].
  - pose proof (tangent_of_square (trace - m) r 0 positive). lra.
  - set (flux := m * k / (r * k + 1)).
    pose proof (tangent_of_square (trace - m) r (- flux) positive).
    assert (0 <= k * (trace - flux / k) ^ 2) by (apply Rmult_le_pos; [lra | apply square_nonnegative]).
    replace (1 / (r + 1 / k) * m ^ 2)
      with (2 * - flux * (trace - m) - (- flux) ^ 2 * r + k * trace ^ 2 - k * (trace - flux / k) ^ 2)
      by (unfold flux; field; nra).
    lra.
Qed.

(** The whole domain *)

(* Each face of each block lies in exactly one interface or on one natural wall. The left side is
   then the comparison matrix's form, which sees only the blocks' means. *)
Theorem comparison_inequality {L2} (blocks : list (@block L2)) interfaces walls :
  (forall b, In b blocks -> block_facts b) ->
  (forall i, In i interfaces -> interface_facts i) ->
  (forall w, In w walls -> wall_facts w) ->
  Permutation (flat_map faces_of blocks) (flat_map (map snd) interfaces ++ map wall_face walls) ->
  total (fun b => potential_of b * mean b ^ 2) blocks + total interface_energy interfaces +
  total (fun w => wall_weight w * block_mean (wall_face w) ^ 2) walls <=
  total form blocks + total wall_form walls.
Proof.
  intros block_facts interface_facts wall_facts faces.
  apply (total_permutation face_energy) in faces.
  rewrite total_app, !total_flat_map, total_map in faces.
  pose proof (total_le _ _ blocks (fun b inside => block_inequality b (block_facts b inside))) as on_blocks.
  pose proof (total_le _ _ interfaces (fun i inside => interface_inequality i (interface_facts i inside))) as on_interfaces.
  pose proof (total_le _ _ walls (fun w inside => wall_inequality w (wall_facts w inside))) as on_walls.
  rewrite total_plus in on_blocks. rewrite total_plus in on_walls.
  unfold interface in *. lra.
Qed.

(* The hypotheses can be met: u = x on the unit interval, with a = 1 and V = level. The plane holds
   the linear functions, by their parts along 1 and sqrt 3 (2 x - 1). *)
Lemma block_facts_can_hold : exists b : @block plane, block_facts b /\ form b = 1.
Proof.
  set (c := sqrt (1 / 12)). assert (square : c * c = 1 / 12) by (apply sqrt_sqrt; lra).
  exists (@Build_block plane [@Build_axis plane 1 (1, 0) (1 / 2, c) (1 / 2, - c) 0 1] 1 (1 / 2) (0, c) (0, 0) 1 0 0 1 0 0 1).
  split; [| unfold form; simpl; lra].
  split; simpl; try lra.
  - intros x [<- | []]. split; simpl; try lra.
    unfold kept_along, kept, rest_of, rest_weight, negative_part. simpl.
    replace (0 - 0 / 1) with 0 by field. rewrite Rabs_R0. lra.
    assert (5 / 17 < 1 / PI) by interval. nra.
Qed.

(** Worked entries, which ../oracles/table.txt lists and the tests compare with the C code *)

(* A block on which V - level is linear along the first axis, from `low` to `high`. *)
Definition linear_rms (low high : R) := (high - low) / PI. (* by Poincare again *)
Definition chosen_split (a low high longest : R) :=
  sqrt ((Rabs ((low + high) / 2) + linear_rms low high) / a) * longest / PI.
Definition block_potential (a low high longest volume : R) :=
  mean_weight ((low + high) / 2) (linear_rms low high) (chosen_split a low high longest) * volume.
Definition block_resistance (a low high longest volume h : R) :=
  resistance (kept a (rest_weight low (linear_rms low high) (chosen_split a low high longest)) h) h volume.
Definition block_wall (a low high longest volume h alpha : R) :=
  in_series (block_resistance a low high longest volume h) (alpha * (volume / h)).

(* A block of width 1 and height 2 meets two unit squares, with V = level and free walls. *)
Definition hanging_energy (a large lower upper : R) :=
  let face_of m volume := {| block_mean := m; face_mean := 0; face_resistance := resistance a 1 volume |} in
  interface_energy [(1, face_of large 2); (- 1 / 2, face_of lower 1); (- 1 / 2, face_of upper 1)] +
  interface_energy [(1, face_of lower 1); (- 1, face_of upper 1)].
