(* The Cartesian Laplacian, and its radial form as a theorem. *)
From Coq Require Import Reals Lra.
From Coquelicot Require Import Coquelicot.
Open Scope R_scope.

(* f is differentiable around x, and its derivative has the derivative d at x. *)
Definition has_second (f : R -> R) (x d : R) : Prop :=
  exists f', locally x (fun t => is_derive f t (f' t)) /\ is_derive f' x d.

(* The three second partial derivatives of u exist, and add up to `value`. *)
Definition has_laplacian (u : R -> R -> R -> R) (x y z value : R) : Prop :=
  exists a b c,
    has_second (fun t => u t y z) x a /\ has_second (fun t => u x t z) y b /\
    has_second (fun t => u x y t) z c /\ value = a + b + c.

(* The definition is Coquelicot's second derivative, so it has only one value. *)
Theorem has_second_is_Derive_n f x d : has_second f x d -> Derive_n f 2 x = d.
Proof.
  intros (f' & first & second). simpl.
  rewrite (Derive_ext_loc _ f'); [now apply is_derive_unique |].
  revert first. apply filter_imp. intros t. apply is_derive_unique.
Qed.

Lemma has_second_ext f g x d : (forall t, f t = g t) -> has_second f x d -> has_second g x d.
Proof.
  intros same (f' & first & second). exists f'. split; [| exact second].
  revert first. apply filter_imp. intros t. now apply is_derive_ext.
Qed.

Definition radius (x y z : R) : R := sqrt (x * x + y * y + z * z).

(* g has the derivatives g' and g'' at every positive radius. *)
Definition profile (g g' g'' : R -> R) : Prop :=
  forall r, 0 < r -> is_derive g r (g' r) /\ is_derive g' r (g'' r).

(* Along a line that passes the origin at the squared distance c. *)
Lemma second_along_a_line g g' g'' a b c x r :
  profile g g' g'' -> 0 < x * x + c -> r = sqrt (x * x + c) ->
  has_second (fun t => (a + b * t) * g (sqrt (t * t + c))) x
    (2 * b * g' r * x / r + (a + b * x) * (g'' r * x * x / (r * r) + g' r * (r * r - x * x) / (r * r * r))).
Proof.
  intros smooth away ->.
  exists (fun t => b * g (sqrt (t * t + c)) + (a + b * t) * g' (sqrt (t * t + c)) * t / sqrt (t * t + c)).
  split.
  - assert (near : locally x (fun t => 0 < t * t + c)).
    { apply (ex_derive_continuous (fun t : R => t * t + c) x); [now auto_derive |].
      now apply (open_gt 0). }
    revert near. apply filter_imp. intros t positive.
    pose proof (sqrt_lt_R0 _ positive) as root. destruct (smooth _ root) as (first & _).
    auto_derive; [repeat split; try assumption; eexists; eassumption |].
    rewrite (is_derive_unique (fun s : R => g s) _ _ first). field. lra.
  - pose proof (sqrt_lt_R0 _ away) as root. destruct (smooth _ root) as (first & second).
    auto_derive; [repeat split; try assumption; try lra; eexists; eassumption |].
    rewrite (is_derive_unique (fun s : R => g s) _ _ first).
    rewrite (is_derive_unique (fun s : R => g' s) _ _ second). field. lra.
Qed.

(* With b = 0 this is an s function, and with a = 0 a p function. *)
Theorem radial_laplacian u g g' g'' a b x y z value :
  profile g g' g'' -> (forall x y z, u x y z = (a + b * x) * g (radius x y z)) ->
  0 < radius x y z ->
  (let r := radius x y z in value = (a + b * x) * (g'' r + 2 * g' r / r) + 2 * b * x * g' r / r) ->
  has_laplacian u x y z value.
Proof.
  intros smooth form away ->.
  assert (squared : radius x y z * radius x y z = x * x + y * y + z * z) by (apply sqrt_sqrt; nra).
  assert (positive : 0 < x * x + y * y + z * z) by nra.
  do 3 eexists. repeat split.
  - eapply has_second_ext;
      [| apply (second_along_a_line g g' g'' a b (y * y + z * z) x (radius x y z) smooth)].
    + intros t. rewrite form. unfold radius. do 3 f_equal. ring.
    + lra.
    + unfold radius. f_equal. ring.
  - eapply has_second_ext;
      [| apply (second_along_a_line g g' g'' (a + b * x) 0 (x * x + z * z) y (radius x y z) smooth)].
    + intros t. rewrite form. unfold radius. f_equal; [ring | do 2 f_equal; ring].
    + lra.
    + unfold radius. f_equal. ring.
  - eapply has_second_ext;
      [| apply (second_along_a_line g g' g'' (a + b * x) 0 (x * x + y * y) z (radius x y z) smooth)].
    + intros t. rewrite form. unfold radius. f_equal; [ring | do 2 f_equal; ring].
    + lra.
    + unfold radius. f_equal. ring.
  - set (r := radius x y z) in *.
    assert (last : z * z = r * r - x * x - y * y) by lra.
    replace (g'' r * z * z) with (g'' r * (z * z)) by ring. rewrite last. field. lra.
Qed.
