(* The exact solutions that the tests compare with, and that each solves its equation. *)
From Coq Require Import Reals Lra.
From Coquelicot Require Import Coquelicot.
From Pumice Require Import Laplacian.
Open Scope R_scope.

(* -lap psi / 2 + V psi = level psi at a point. *)
Definition schrodinger_at (V psi : R -> R -> R -> R) (level x y z : R) : Prop :=
  exists lap, has_laplacian psi x y z lap /\ - lap / 2 + V x y z * psi x y z = level * psi x y z.

Lemma schrodinger_intro V psi level x y z :
  has_laplacian psi x y z (2 * (V x y z - level) * psi x y z) -> schrodinger_at V psi level x y z.
Proof. intros H. eexists. split; [exact H | field]. Qed.

(** Hydrogen *)

Definition coulomb (x y z : R) := - 1 / radius x y z.
Definition hydrogen_level (n : R) := - 1 / (2 * n * n).
Definition hydrogen_1s (x y z : R) := exp (- radius x y z) / sqrt PI.
Definition hydrogen_2s (x y z : R) := (2 - radius x y z) * exp (- radius x y z / 2) / sqrt (32 * PI).
Definition hydrogen_2p (x y z : R) := x * exp (- radius x y z / 2) / sqrt (32 * PI).

Ltac differentiate_profile := intros r positive; split; auto_derive; trivial; unfold Rdiv; lra.

Theorem hydrogen_1s_solves x y z :
  0 < radius x y z -> schrodinger_at coulomb hydrogen_1s (hydrogen_level 1) x y z.
Proof.
  intros away. apply schrodinger_intro.
  apply (radial_laplacian _ (fun r => exp (- r)) (fun r => - exp (- r)) (fun r => exp (- r)) (/ sqrt PI) 0);
    [differentiate_profile | intros; unfold hydrogen_1s, Rdiv; ring | exact away |].
  unfold coulomb, hydrogen_level, hydrogen_1s, Rdiv. generalize (/ sqrt PI). intros. simpl. field. lra.
Qed.

Theorem hydrogen_2s_solves x y z :
  0 < radius x y z -> schrodinger_at coulomb hydrogen_2s (hydrogen_level 2) x y z.
Proof.
  intros away. apply schrodinger_intro.
  apply (radial_laplacian _ (fun r => (2 - r) * exp (- r / 2)) (fun r => (r / 2 - 2) * exp (- r / 2))
           (fun r => (3 / 2 - r / 4) * exp (- r / 2)) (/ sqrt (32 * PI)) 0);
    [differentiate_profile | intros; unfold hydrogen_2s, Rdiv; ring | exact away |].
  unfold coulomb, hydrogen_level, hydrogen_2s, Rdiv. generalize (/ sqrt (32 * PI)). intros. simpl. field. lra.
Qed.

Theorem hydrogen_2p_solves x y z :
  0 < radius x y z -> schrodinger_at coulomb hydrogen_2p (hydrogen_level 2) x y z.
Proof.
  intros away. apply schrodinger_intro.
  apply (radial_laplacian _ (fun r => exp (- r / 2)) (fun r => - exp (- r / 2) / 2)
           (fun r => exp (- r / 2) / 4) 0 (/ sqrt (32 * PI)));
    [differentiate_profile | intros; unfold hydrogen_2p, Rdiv; ring | exact away |].
  unfold coulomb, hydrogen_level, hydrogen_2p, Rdiv. generalize (/ sqrt (32 * PI)). intros. simpl. field. lra.
Qed.

(** The harmonic oscillator. Its states are smooth, and solve the equation at the origin too. *)

Definition harmonic (x y z : R) := (x * x + y * y + z * z) / 2.
Definition oscillator_level (n : R) := n + 3 / 2.
Definition oscillator_0 (x y z : R) := exp (- harmonic x y z) / sqrt (PI * sqrt PI).
Definition oscillator_1 (x y z : R) := sqrt 2 * x * oscillator_0 x y z.

Lemma second_of_a_gaussian a b c x :
  has_second (fun t => (a + b * t) * exp (- (t * t + c) / 2)) x
    (((a + b * x) * (x * x - 1) - 2 * b * x) * exp (- (x * x + c) / 2)).
Proof.
  exists (fun t => (b - (a + b * t) * t) * exp (- (t * t + c) / 2)).
  split; [apply filter_forall; intros t |]; auto_derive; trivial; unfold Rdiv; field.
Qed.

Lemma gaussian_laplacian u a b x y z value :
  (forall x y z, u x y z = (a + b * x) * exp (- harmonic x y z)) ->
  value = ((a + b * x) * (2 * harmonic x y z - 3) - 2 * b * x) * exp (- harmonic x y z) ->
  has_laplacian u x y z value.
Proof.
  intros form ->. unfold harmonic in *. do 3 eexists. repeat split.
  1: eapply has_second_ext; [| apply (second_of_a_gaussian a b (y * y + z * z))].
  2: eapply has_second_ext; [| apply (second_of_a_gaussian (a + b * x) 0 (x * x + z * z))].
  3: eapply has_second_ext; [| apply (second_of_a_gaussian (a + b * x) 0 (x * x + y * y))].
  1-3: intros t; rewrite form; cbv beta; f_equal; try ring; f_equal; field.
  set (e := - ((x * x + y * y + z * z) / 2)).
  replace (- (x * x + (y * y + z * z)) / 2) with e by (unfold e; field).
  replace (- (y * y + (x * x + z * z)) / 2) with e by (unfold e; field).
  replace (- (z * z + (x * x + y * y)) / 2) with e by (unfold e; field).
  field.
Qed.

Theorem oscillator_0_solves x y z : schrodinger_at harmonic oscillator_0 (oscillator_level 0) x y z.
Proof.
  apply schrodinger_intro, (gaussian_laplacian _ (/ sqrt (PI * sqrt PI)) 0);
    intros; unfold oscillator_0, oscillator_level, Rdiv; generalize (/ sqrt (PI * sqrt PI)); intros; field.
Qed.

Theorem oscillator_1_solves x y z : schrodinger_at harmonic oscillator_1 (oscillator_level 1) x y z.
Proof.
  apply schrodinger_intro, (gaussian_laplacian _ 0 (sqrt 2 / sqrt (PI * sqrt PI)));
    intros; unfold oscillator_1, oscillator_0, oscillator_level, Rdiv;
    generalize (/ sqrt (PI * sqrt PI)); intros; field.
Qed.

(** The potential of hydrogen's electron and a Gaussian nucleus of width sigma *)

Definition erf (x : R) := 2 / sqrt PI * RInt (fun t => exp (- (t * t))) 0 x.

Definition density (sigma x y z : R) :=
  let r := radius x y z in
  exp (- 2 * r) / PI - exp (- (r / sigma * (r / sigma))) / (PI * sqrt PI * sigma ^ 3).

Definition potential (sigma x y z : R) :=
  let r := radius x y z in - exp (- 2 * r) * (1 + 1 / r) + 1 / r - erf (r / sigma) / r.

Lemma root_pi_positive : 0 < sqrt PI.
Proof. apply sqrt_lt_R0, PI_RGT_0. Qed.

Lemma erf_derivative x : is_derive erf x (2 / sqrt PI * exp (- (x * x))).
Proof.
  assert (smooth : forall s, continuous (fun t => exp (- (t * t))) s).
  { intros s. apply (ex_derive_continuous (fun t : R => exp (- (t * t)))). now auto_derive. }
  apply is_derive_scal, (is_derive_RInt (fun t => exp (- (t * t))) _ 0); [| apply smooth].
  apply filter_forall. intros s.
  apply (RInt_correct (fun t : R => exp (- (t * t)))), (ex_RInt_continuous (fun t : R => exp (- (t * t)))).
  intros. apply smooth.
Qed.

(* With q = r times the potential, the Laplacian is q'' / r. *)
Theorem potential_solves sigma x y z :
  0 < sigma -> 0 < radius x y z -> has_laplacian (potential sigma) x y z (- 4 * PI * density sigma x y z).
Proof.
  intros wide away. pose proof root_pi_positive. pose proof PI_RGT_0.
  pose (bell r := 2 / (sqrt PI * sigma) * exp (- (r / sigma * (r / sigma)))).
  pose (q r := 1 - exp (- 2 * r) * (r + 1) - erf (r / sigma)).
  pose (q' r := exp (- 2 * r) * (2 * r + 1) - bell r).
  pose (q'' r := - 4 * r * exp (- 2 * r) + 2 * r / (sigma * sigma) * bell r).
  apply (radial_laplacian _ (fun r => - exp (- 2 * r) * (1 + 1 / r) + 1 / r - erf (r / sigma) / r)
           (fun r => q' r / r - q r / (r * r))
           (fun r => q'' r / r - 2 * q' r / (r * r) + 2 * q r / (r * r * r)) 1 0);
    [| intros; unfold potential; ring | exact away |]; unfold q, q', q'', bell.
  - intros r positive. assert (r * r <> 0) by nra.
    split; (auto_derive; [repeat split; try lra; eexists; apply erf_derivative |]);
      rewrite (is_derive_unique (fun s : R => erf s) _ _ (erf_derivative _)); unfold Rdiv; field; lra.
  - unfold density. cbv zeta. field. lra.
Qed.
