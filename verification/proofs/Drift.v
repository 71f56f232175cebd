(* A drift w trades the Coulomb term for a square and a divergence. The count uses the trace inequality that
   follows from it, on the blocks at a nucleus. *)
From Coq Require Import Reals Lra Psatz.
From Coquelicot Require Import Coquelicot.
From Pumice Require Import Comparison.
Open Scope R_scope.

Definition field := R -> R -> R -> R.
Definition d_x (f : field) x y z := Derive (fun t => f t y z) x.
Definition d_y (f : field) x y z := Derive (fun t => f x t z) y.
Definition d_z (f : field) x y z := Derive (fun t => f x y t) z.
Definition has_slopes (f : field) x y z :=
  ex_derive (fun t => f t y z) x /\ ex_derive (fun t => f x t z) y /\ ex_derive (fun t => f x y t) z.
Definition divergence (wx wy wz : field) x y z := d_x wx x y z + d_y wy x y z + d_z wz x y z.
Definition times_square (w u : field) : field := fun x y z => w x y z * u x y z ^ 2.

Lemma slope_of_flux (w u : R -> R) t :
  ex_derive w t -> ex_derive u t ->
  Derive (fun s => w s * u s ^ 2) t = Derive w t * u t ^ 2 + 2 * w t * u t * Derive u t.
Proof.
  intros Hw Hu. apply is_derive_unique. auto_derive; [auto |].
  change (fun x => w x) with w. change (fun x => u x) with u. ring.
Qed.

(* |grad u + w u|^2 + (div w - |w|^2) u^2 = |grad u|^2 + div (w u^2) *)
Theorem drift_identity (u wx wy wz : field) x y z :
  has_slopes u x y z -> has_slopes wx x y z -> has_slopes wy x y z -> has_slopes wz x y z ->
  (d_x u x y z + wx x y z * u x y z) ^ 2 + (d_y u x y z + wy x y z * u x y z) ^ 2 + (d_z u x y z + wz x y z * u x y z) ^ 2 +
  (divergence wx wy wz x y z - (wx x y z ^ 2 + wy x y z ^ 2 + wz x y z ^ 2)) * u x y z ^ 2 =
  d_x u x y z ^ 2 + d_y u x y z ^ 2 + d_z u x y z ^ 2 +
  divergence (times_square wx u) (times_square wy u) (times_square wz u) x y z.
Proof.
  intros (ux & uy & uz) (Hx & _) (_ & Hy & _) (_ & _ & Hz). unfold divergence.
  assert (along_x : d_x (times_square wx u) x y z = d_x wx x y z * u x y z ^ 2 + 2 * wx x y z * u x y z * d_x u x y z)
    by exact (slope_of_flux _ _ _ Hx ux).
  assert (along_y : d_y (times_square wy u) x y z = d_y wy x y z * u x y z ^ 2 + 2 * wy x y z * u x y z * d_y u x y z)
    by exact (slope_of_flux _ _ _ Hy uy).
  assert (along_z : d_z (times_square wz u) x y z = d_z wz x y z * u x y z ^ 2 + 2 * wz x y z * u x y z * d_z u x y z)
    by exact (slope_of_flux _ _ _ Hz uz).
  rewrite along_x, along_y, along_z. ring.
Qed.

Lemma slope_of_direction t c :
  0 < t ^ 2 + c -> is_derive (fun s => s / sqrt (s ^ 2 + c)) t (c / sqrt (t ^ 2 + c) ^ 3).
Proof.
  intros positive. pose proof (sqrt_lt_R0 _ positive) as root. pose proof (sqrt_sqrt _ (Rlt_le _ _ positive)) as square.
  auto_derive; simpl in *; [repeat split; lra |].
  set (r := sqrt _) in *. replace c with (r * r - t * t) by lra. field. lra.
Qed.

(* So a drift of size Z / 2a along x / r cancels - Z / r. *)
Theorem divergence_of_direction x y z :
  0 < x ^ 2 + y ^ 2 + z ^ 2 ->
  let r x y z := sqrt (x ^ 2 + y ^ 2 + z ^ 2) in
  divergence (fun x y z => x / r x y z) (fun x y z => y / r x y z) (fun x y z => z / r x y z) x y z = 2 / r x y z.
Proof.
  intros positive r. unfold divergence, d_x, d_y, d_z, r.
  assert (slope : forall t c (f : R -> R), (forall s, f s = s ^ 2 + c) -> f t = x ^ 2 + y ^ 2 + z ^ 2 ->
                  Derive (fun s => s / sqrt (f s)) t = c / sqrt (x ^ 2 + y ^ 2 + z ^ 2) ^ 3).
  { intros t c f form at_point. rewrite <- at_point, form. apply is_derive_unique.
    eapply is_derive_ext; [| apply slope_of_direction; rewrite <- form; lra]. intros s. rewrite form. reflexivity. }
  rewrite (slope x (y ^ 2 + z ^ 2) (fun t => t ^ 2 + y ^ 2 + z ^ 2)), (slope y (x ^ 2 + z ^ 2) (fun t => x ^ 2 + t ^ 2 + z ^ 2)),
          (slope z (x ^ 2 + y ^ 2) (fun t => x ^ 2 + y ^ 2 + t ^ 2)) by (intros; ring).
  pose proof (sqrt_lt_R0 _ positive) as root. pose proof (sqrt_sqrt _ (Rlt_le _ _ positive)) as square.
  set (length := sqrt _) in *. replace (x ^ 2) with (length * length - y ^ 2 - z ^ 2) by lra. field. lra.
Qed.

(* The constant that stands for a nucleus on a block of space, at the price of that much diffusion. `walls` is the
   sum of 2 / h over the axes. *)
Definition nucleus_potential (charge price walls : R) := - (charge / 2 * (1 + sqrt 3)) ^ 2 / price - charge / 2 * walls.

(* `coulomb` is the integral of u^2 / r, and the other two are the norms of u and of its gradient. The hypothesis
   is the integral of the divergence of u^2 x / r, with the trace inequality on the faces. *)
Theorem nucleus_is_paid charge price walls coulomb norm slope :
  0 <= charge -> 0 < price ->
  2 * coulomb <= walls * norm ^ 2 + 2 * (1 + sqrt 3) * norm * slope ->
  nucleus_potential charge price walls * norm ^ 2 - price * slope ^ 2 <= - charge * coulomb.
Proof.
  intros Hz Hp trace. unfold nucleus_potential.
  pose proof (tangent_of_square (charge / 2 * (1 + sqrt 3) * norm) price slope Hp).
  apply (Rmult_le_compat_l charge) in trace; [| assumption]. lra.
Qed.

(* A worked value, for ../oracles/table.txt: a cube that pays with a quarter of its diffusion. *)
Definition nucleus_block (charge a side : R) := nucleus_potential charge (a / 4) (6 / side) * side ^ 3.
