(* The eigenvalues of -u'' on [0, 1], with u = 0 at the ends, by linear elements on N equal cells. *)
From Coq Require Import Reals Lra.
From Coquelicot Require Import Coquelicot.
Open Scope R_scope.

Definition interval_level (N k : R) := 6 * N * N * (1 - cos (k * PI / N)) / (2 + cos (k * PI / N)).

(* Eigenvector k at node j. *)
Definition mode (N k j : R) := sin (j * (k * PI / N)).

(* On a cell [0, h], the linear function with the end values a and b, and the two bilinear forms. *)
Definition line (h a b x : R) := a + (b - a) * x / h.
Definition cell_mass (h a b c d : R) : R := RInt (fun x => line h a b x * line h c d x) 0 h.
Definition cell_stiffness (h a b c d : R) : R :=
  RInt (fun x => Derive (line h a b) x * Derive (line h c d) x) 0 h.

Lemma cell_mass_value h a b c d : h <> 0 -> cell_mass h a b c d = h / 6 * (2 * a * c + a * d + b * c + 2 * b * d).
Proof.
  intros length. apply is_RInt_unique.
  pose (F x := a * c * x + (a * (d - c) + c * (b - a)) * x * x / (2 * h) + (b - a) * (d - c) * x * x * x / (3 * h * h)).
  replace (h / 6 * _) with (minus (F h) (F 0)) by (unfold minus, plus, opp, F; simpl; field; exact length).
  apply (is_RInt_derive F); intros x _; unfold F, line.
  - auto_derive; trivial. now field.
  - apply (ex_derive_continuous (fun x : R => (a + (b - a) * x / h) * (c + (d - c) * x / h))). now auto_derive.
Qed.

Lemma cell_stiffness_value h a b c d : h <> 0 -> cell_stiffness h a b c d = (b - a) * (d - c) / h.
Proof.
  intros length.
  assert (slope : forall a b x, Derive (line h a b) x = (b - a) / h).
  { intros. apply is_derive_unique. unfold line. auto_derive; trivial. now field. }
  unfold cell_stiffness. rewrite (RInt_ext _ (fun _ => (b - a) / h * ((d - c) / h))).
  - rewrite RInt_const. unfold scal; simpl; unfold mult; simpl. now field.
  - intros. now rewrite !slope.
Qed.

(* The Galerkin equation of node j, whose hat rises on the cell before it and falls on the next. *)
Theorem mode_solves_each_equation N k j :
  0 < N ->
  let h := 1 / N in let u := mode N k in
  cell_stiffness h (u (j - 1)) (u j) 0 1 + cell_stiffness h (u j) (u (j + 1)) 1 0 =
  interval_level N k * (cell_mass h (u (j - 1)) (u j) 0 1 + cell_mass h (u j) (u (j + 1)) 1 0).
Proof.
  intros cells h u. assert (h <> 0) by (apply Rgt_not_eq, Rdiv_lt_0_compat; lra).
  rewrite !cell_stiffness_value, !cell_mass_value by assumption.
  unfold u, h, mode, interval_level. set (angle := k * PI / N). pose proof (COS_bound angle).
  replace ((j - 1) * angle) with (j * angle - angle) by ring.
  replace ((j + 1) * angle) with (j * angle + angle) by ring.
  rewrite sin_minus, sin_plus. field. lra.
Qed.

Theorem mode_is_zero_at_the_ends N (k : Z) : 0 < N -> mode N (IZR k) 0 = 0 /\ mode N (IZR k) N = 0.
Proof.
  intros cells. split; apply sin_eq_0_1; [exists 0%Z | exists k]; field; lra.
Qed.

Lemma angle_rises N k l : 0 < N -> k < l -> k * PI / N < l * PI / N.
Proof.
  intros cells below. pose proof PI_RGT_0.
  apply Rmult_lt_compat_r; [now apply Rinv_0_lt_compat | nra].
Qed.

Lemma angle_is_inside N k : 0 < k < N -> 0 < k * PI / N < PI.
Proof.
  intros inside. split.
  - replace 0 with (0 * PI / N) by (field; lra). apply angle_rises; lra.
  - replace PI with (N * PI / N) at 2 by (field; lra). apply angle_rises; lra.
Qed.

Theorem mode_is_not_zero N k : 0 < k < N -> 0 < mode N k 1.
Proof. intros inside. unfold mode. rewrite Rmult_1_l. apply sin_gt_0; now apply angle_is_inside. Qed.

(* So k = 1, ..., N - 1 give as many different eigenvalues as there are unknowns, lowest first. *)
Theorem levels_rise N k l : 0 < k -> k < l -> l < N -> interval_level N k < interval_level N l.
Proof.
  intros first order last.
  pose proof (angle_is_inside N k). pose proof (angle_is_inside N l). pose proof (angle_rises N k l).
  assert (falls : cos (l * PI / N) < cos (k * PI / N)) by (apply cos_decreasing_1; lra).
  pose proof (COS_bound (k * PI / N)). pose proof (COS_bound (l * PI / N)).
  unfold interval_level. set (a := cos (k * PI / N)) in *. set (b := cos (l * PI / N)) in *.
  apply Rminus_lt_0.
  replace (_ - _) with (18 * (N * N) * (a - b) / ((2 + a) * (2 + b))) by (field; lra).
  apply Rdiv_lt_0_compat; [apply Rmult_lt_0_compat |]; nra.
Qed.
