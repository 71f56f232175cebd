(* The bound of a residual's dual norm, as src/flux/dual_bound.c computes it, and the error majorant
   for the Poisson problem (Prager and Synge 1947). *)
From Coq Require Import Reals Lra Psatz List.
From Pumice Require Import InnerProduct Partition Comparison.
Import ListNotations.
Open Scope R_scope.

(** Cauchy and Schwarz *)

(* x <= sqrt p * sqrt q, in the form in which it adds up. *)
Definition within (x p q : R) := forall t, 0 < t -> 2 * x <= t * p + q / t.

Lemma within_of_roots x a b : x <= a * b -> within x (a ^ 2) (b ^ 2).
Proof.
  intros bound t positive. pose proof (tangent_of_square b t a positive). lra.
Qed.

Lemma roots_of_within x p q : 0 <= p -> 0 <= q -> within x p q -> x <= sqrt p * sqrt q.
Proof.
  intros Hp Hq bound. pose proof (sqrt_pos p) as Ha. pose proof (sqrt_pos q) as Hb.
  rewrite <- (sqrt_sqrt p Hp), <- (sqrt_sqrt q Hq) in bound.
  set (a := sqrt p) in *. set (b := sqrt q) in *.
  destruct (Rle_lt_dec x (a * b)) as [| large]; [assumption | exfalso].
  assert (0 < x) by nra. destruct (Req_dec b 0) as [zero | nonzero].
  - assert (positive : 0 < x / (a * a + 1)) by (apply Rdiv_lt_0_compat; nra).
    specialize (bound _ positive). rewrite zero in bound. unfold Rdiv at 2 in bound.
    assert (x / (a * a + 1) * (a * a + 1) = x) by (field; nra). nra.
  - assert (positive : 0 < b * b / x) by (apply Rdiv_lt_0_compat; nra).
    specialize (bound _ positive).
    replace (b * b / (b * b / x)) with x in bound by (field; lra).
    assert (b * b / x * (a * a) * x = (a * b) * (a * b)) by (field; lra).
    assert (0 <= a * b) by nra. nra.
Qed.

Lemma total_nonnegative {A} (f : A -> R) l : (forall x, In x l -> 0 <= f x) -> 0 <= total f l.
Proof.
  induction l as [| x l rest]; intros each; simpl; [lra |].
  pose proof (each x (or_introl eq_refl)). pose proof (rest (fun y inside => each y (or_intror inside))). lra.
Qed.

Lemma total_of_products {A} (f a b : A -> R) l :
  (forall x, In x l -> f x <= a x * b x) ->
  total f l <= sqrt (total (fun x => a x ^ 2) l) * sqrt (total (fun x => b x ^ 2) l).
Proof.
  intros each. apply roots_of_within; try (apply total_nonnegative; intros; apply square_nonnegative).
  intros t positive. unfold Rdiv. rewrite (Rmult_comm _ (/ t)), <- !total_scale, <- total_plus.
  apply total_le. intros x inside. pose proof (within_of_roots _ _ _ (each x inside) t positive). lra.
Qed.

(** One cell *)

(* A product of modes: the load on it, its weight, and a test function's coefficient. *)
Record mode := { load : R; weight : R; coefficient : R }.

(* What a cell and one test function give. *)
Record cell := {
  modes : list mode;
  rest_work : R; (* of the part of the residual that is no polynomial *)
  rest : R;      (* the bound of that part *)
  cell_form : R  (* P on the cell *)
}.

Definition flux_energy (c : cell) := total (fun m => weight m * load m ^ 2) (modes c).
Definition work (c : cell) := total (fun m => load m * coefficient m) (modes c) + rest_work c.
Definition share_of (energy rest : R) := (sqrt energy + rest) ^ 2.
Definition share (c : cell) := share_of (flux_energy c) (rest c).

Record cell_facts (c : cell) : Prop := {
  weights_positive : forall m, In m (modes c) -> 0 < weight m;
  (* Bessel's inequality, since the modes and their fluxes are orthogonal. *)
  bessel : total (fun m => coefficient m ^ 2 / weight m) (modes c) <= cell_form c;
  rest_is_bounded : rest_work c <= rest c * sqrt (cell_form c)
}.

Lemma cell_form_nonnegative c : cell_facts c -> 0 <= cell_form c.
Proof.
  intros [positive bessel _]. eapply Rle_trans; [| exact bessel]. apply total_nonnegative.
  intros m inside. apply Rmult_le_pos; [apply square_nonnegative | left; apply Rinv_0_lt_compat; auto].
Qed.

Theorem cell_bound c : cell_facts c -> work c <= (sqrt (flux_energy c) + rest c) * sqrt (cell_form c).
Proof.
  intros facts. pose proof (cell_form_nonnegative c facts) as form. destruct facts as [positive bessel bounded].
  enough (total (fun m => load m * coefficient m) (modes c) <= sqrt (flux_energy c) * sqrt (cell_form c))
    by (unfold work; lra).
  apply roots_of_within; [| assumption |].
  - apply total_nonnegative. intros m inside. specialize (positive m inside). pose proof (square_nonnegative (load m)). nra.
  - intros t Ht. apply Rle_trans with (t * flux_energy c + / t * total (fun m => coefficient m ^ 2 / weight m) (modes c)).
    + unfold flux_energy. rewrite <- !total_scale, <- total_plus. apply total_le. intros m inside.
      specialize (positive m inside). assert (product : 0 < t * weight m) by nra.
      pose proof (tangent_of_square (coefficient m) _ (load m) product).
      replace (/ t * (coefficient m ^ 2 / weight m)) with (coefficient m ^ 2 / (t * weight m)) by (field; lra). lra.
    + pose proof (Rinv_0_lt_compat t Ht). unfold Rdiv at 2. nra.
Qed.

(* The constant of what is no polynomial on a face. Here w is what the test function lacks of a polynomial along
   the face, `inside` and `normal` are the norms of w and of dw/dn in the cell, and `along` and `across` are
   the two parts of P. *)
Definition legendre_stiffness (degree : R) := 4 * (degree + 1) * (degree + 2).
Definition face_constant (stiffness normal_stiffness : R) := 1 / stiffness + 1 / sqrt (stiffness * normal_stiffness).

Theorem face_rest_bound on_face inside normal stiffness normal_stiffness along across :
  0 < stiffness -> 0 < normal_stiffness ->
  on_face <= inside ^ 2 + 2 * inside * normal ->
  stiffness * inside ^ 2 <= along -> normal_stiffness * normal ^ 2 <= across ->
  on_face <= face_constant stiffness normal_stiffness * (along + across).
Proof.
  intros Hk Hn trace approximation slope. unfold face_constant. rewrite sqrt_mult by lra.
  pose proof (sqrt_lt_R0 _ Hk) as Ha. pose proof (sqrt_lt_R0 _ Hn) as Hb.
  assert (0 <= across) by (pose proof (square_nonnegative normal); nra).
  assert (first : inside ^ 2 <= 1 / stiffness * (along + across)).
  { apply Rmult_le_reg_l with stiffness; [lra |]. replace (stiffness * (1 / stiffness * (along + across))) with (along + across) by (field; lra). lra. }
  rewrite <- (sqrt_sqrt stiffness) in approximation by lra. rewrite <- (sqrt_sqrt normal_stiffness) in slope by lra.
  set (a := sqrt stiffness) in *. set (b := sqrt normal_stiffness) in *.
  assert (second : 2 * inside * normal <= 1 / (a * b) * (along + across)).
  { apply Rmult_le_reg_l with (a * b); [nra |]. replace (a * b * (1 / (a * b) * (along + across))) with (along + across) by (field; lra).
    pose proof (square_nonnegative (a * inside - b * normal)). lra. }
  lra.
Qed.

(** The whole domain *)

Theorem residual_bound cells :
  (forall c, In c cells -> cell_facts c) ->
  total work cells <= sqrt (total share cells) * sqrt (total cell_form cells).
Proof.
  intros facts. eapply Rle_trans.
  - apply (total_of_products work (fun c => sqrt (flux_energy c) + rest c) (fun c => sqrt (cell_form c))).
    intros c inside. apply cell_bound. auto.
  - apply Rmult_le_compat_l; [apply sqrt_pos |]. apply sqrt_le_1_alt, total_le. intros c inside.
    simpl. rewrite Rmult_1_r, sqrt_sqrt; [lra | apply cell_form_nonnegative; auto].
Qed.

(* The inner product is the energy's. The error and a lifting have the same values on the Dirichlet boundary, so
   their difference is a test function; `cells` are what that one gives. *)
Theorem error_majorant {energy : inner_product_space} (error lifting : energy) cells :
  let test := InnerProduct.combine 1 error (- 1) lifting in
  (forall c, In c cells -> cell_facts c) ->
  dot error test = total work cells ->
  total cell_form cells <= dot test test ->
  dot error error <= total share cells + dot lifting lifting.
Proof.
  intros test facts residual form. pose proof (residual_bound cells facts) as bound.
  pose proof (within_of_roots _ _ _ bound 1 Rlt_0_1) as sum. simpl in sum.
  rewrite !Rmult_1_r, !sqrt_sqrt in sum.
  - unfold test in *. rewrite square_of_combination in form.
    rewrite dot_symmetric, dot_linear, (dot_symmetric _ lifting) in residual. lra.
  - apply total_nonnegative. intros c inside. apply cell_form_nonnegative. auto.
  - apply total_nonnegative. intros c _. apply square_nonnegative.
Qed.

(* The hypotheses can be met, with equality in the bound. *)
Lemma cell_facts_can_hold : exists c, cell_facts c /\ work c = 1 /\ share c = 1 /\ cell_form c = 1.
Proof.
  exists (Build_cell [Build_mode 1 1 1] 0 0 1). split; [split |]; unfold work, share, share_of, flux_energy; simpl; try lra.
  - intros m [<- | []]. simpl. lra.
  - replace (1 * (1 * (1 * 1)) + 0) with 1 by ring. rewrite sqrt_1. lra.
Qed.

(** The least flux of degree 1 on the unit interval *)

(* A polynomial by its coefficients of the orthonormal Legendre polynomials 1, sqrt 3 (2 t - 1) and
   sqrt 5 (6 t^2 - 6 t + 1). *)
Record quadratic := { c0 : R; c1 : R; c2 : R }.
Definition at_end (sign : R) (p : quadratic) := c0 p + sign * sqrt 3 * c1 p + sqrt 5 * c2 p.
Definition slope_of (p : quadratic) := Build_quadratic (2 * sqrt 3 * c1 p) (2 * sqrt 3 * sqrt 5 * c2 p) 0.
Definition squared_norm (p : quadratic) := c0 p ^ 2 + c1 p ^ 2 + c2 p ^ 2.

(* What the modes give for the form k u'^2 + m u^2, the load r0 + r1 sqrt 3 (2 t - 1), and j0 and j1 at the ends. *)
Definition modal_energy (k m r0 r1 j0 j1 : R) :=
  (r0 + j0 + j1) ^ 2 / m + (r1 + sqrt 3 * 5 / 6 * (j1 - j0)) ^ 2 / (10 * k + m) +
  ((j1 - j0) ^ 2 / 24 + (j1 + j0) ^ 2 / 12) / k.

(* It is the energy of a flux that carries those loads. *)
Theorem modal_energy_is_that_of_a_flux k m r0 r1 j0 j1 :
  0 < k -> 0 < m -> exists flux,
  at_end 1 flux = j1 /\ at_end (- 1) flux = - j0 /\
  squared_norm flux / k + squared_norm (Build_quadratic (r0 + c0 (slope_of flux)) (r1 + c1 (slope_of flux)) 0) / m =
  modal_energy k m r0 r1 j0 j1.
Proof.
  intros Hk Hm. unfold modal_energy, at_end, slope_of, squared_norm.
  assert (three : sqrt 3 * sqrt 3 = 3) by (apply sqrt_sqrt; lra). assert (five : sqrt 5 * sqrt 5 = 5) by (apply sqrt_sqrt; lra).
  set (s := sqrt 3) in *. set (f := sqrt 5) in *.
  set (bubble := - (r1 + s * 5 / 6 * (j1 - j0)) * k / (10 * k + m)).
  exists (Build_quadratic ((j1 - j0) / 12 - 5 * s * bubble / 3) (s * (j1 + j0) / 6) (f * (j1 - j0) / 12 + s * f * bubble / 3)).
  cbn [c0 c1 c2]. repeat split; [| | unfold bubble]; field [three five]; lra.
Qed.

(** Worked values, which ../oracles/table.txt lists and the tests compare with the C code *)

(* Of a rectangle with these stiffnesses and this mass, from the squared rests in it and on the faces across x and y. *)
Definition plane_rest_bound (kx ky mass volume across_x across_y degree : R) :=
  sqrt (across_x * face_constant (ky * legendre_stiffness degree + mass) kx) +
  sqrt (across_y * face_constant (kx * legendre_stiffness degree + mass) ky) +
  sqrt (volume / (kx * legendre_stiffness degree + mass)). (* where kx <= ky *)

Definition two_cell_majorant (energy_1 rest_1 energy_2 rest_2 lifting allowance : R) :=
  sqrt (share_of energy_1 rest_1 + share_of energy_2 rest_2 + lifting) + allowance.
