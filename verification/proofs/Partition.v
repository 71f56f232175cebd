(* Hat functions are a partition of unity, and the hanging-node rule makes a field continuous. *)
From Coq Require Import Reals Lra Lia List.
Import ListNotations.
Open Scope R_scope.

(** The vertex functions of the reference cell, in any dimension *)

Fixpoint corners (dimension : nat) : list (list bool) :=
  match dimension with
  | O => [[]]
  | S d => map (cons false) (corners d) ++ map (cons true) (corners d)
  end.

Fixpoint hat (corner : list bool) (point : list R) : R :=
  match corner, point with
  | high :: corner', t :: point' => (if high then t else 1 - t) * hat corner' point'
  | _, _ => 1
  end.

Fixpoint total {A} (f : A -> R) (items : list A) : R :=
  match items with [] => 0 | a :: rest => f a + total f rest end.

Lemma total_app {A} (f : A -> R) a b : total f (a ++ b) = total f a + total f b.
Proof. induction a as [| x a IH]; simpl; [| rewrite IH]; ring. Qed.

Lemma total_map {A B} (f : B -> R) (g : A -> B) a : total f (map g a) = total (fun x => f (g x)) a.
Proof. induction a as [| x a IH]; simpl; [| rewrite IH]; ring. Qed.

Lemma total_scale {A} c (f : A -> R) a : total (fun x => c * f x) a = c * total f a.
Proof. induction a as [| x a IH]; simpl; [| rewrite IH]; ring. Qed.

Lemma total_plus {A} (f g : A -> R) a : total (fun x => f x + g x) a = total f a + total g a.
Proof. induction a as [| x a IH]; simpl; [| rewrite IH]; ring. Qed.

Lemma total_ext {A} (f g : A -> R) a : (forall x, In x a -> f x = g x) -> total f a = total g a.
Proof. induction a as [| x a IH]; simpl; intros same; [| rewrite IH, same]; auto. Qed.

Lemma total_swap {A B} (f : A -> B -> R) a b :
  total (fun x => total (f x) b) a = total (fun y => total (fun x => f x y) a) b.
Proof.
  induction a as [| x a IH]; simpl; [| now rewrite IH, total_plus].
  induction b as [| y b IH]; simpl; lra.
Qed.

Theorem hats_sum_to_one point : total (fun corner => hat corner point) (corners (length point)) = 1.
Proof.
  induction point as [| t point IH]; simpl; [ring |].
  rewrite total_app, !total_map. simpl. rewrite !total_scale, IH. ring.
Qed.

(** Hanging nodes, as add_hanging_terms() in src/space/construction.c treats them *)

(* On a half of the interval, shape function m is the sum over i of weight m i times the half's own
   shape function i. *)
Definition restricts (phi : nat -> R -> R) (n : nat) (half : R) (weight : nat -> nat -> R) : Prop :=
  forall m t, (m < n)%nat -> phi m ((half + t) / 2) = total (fun i => weight m i * phi i t) (seq 0 n).

Definition on_edge (phi : nat -> R -> R) n (c : nat -> R) t := total (fun i => c i * phi i t) (seq 0 n).
Definition on_face phi n (c : nat -> nat -> R) s t := on_edge phi n (fun i => on_edge phi n (c i) t) s.

(* The small cell's coefficients, from the large cell's. *)
Definition constrain n (weight : nat -> nat -> R) (c : nat -> R) i := total (fun m => weight m i * c m) (seq 0 n).

Theorem hanging_edge_is_continuous phi n half weight c t :
  restricts phi n half weight ->
  on_edge phi n (constrain n weight c) t = on_edge phi n c ((half + t) / 2).
Proof.
  intros rule. unfold on_edge, constrain.
  transitivity (total (fun i => total (fun m => phi i t * (weight m i * c m)) (seq 0 n)) (seq 0 n)).
  { apply total_ext. intros. rewrite total_scale. ring. }
  rewrite total_swap. apply total_ext. intros m inside. apply in_seq in inside.
  rewrite rule, <- total_scale by lia. apply total_ext. intros. ring.
Qed.

Theorem hanging_face_is_continuous phi n half_s half_t weight_s weight_t c s t :
  restricts phi n half_s weight_s -> restricts phi n half_t weight_t ->
  on_face phi n (fun i => constrain n weight_t (fun k => constrain n weight_s (fun m => c m k) i)) s t =
  on_face phi n c ((half_s + s) / 2) ((half_t + t) / 2).
Proof.
  intros rule_s rule_t. unfold on_face.
  rewrite <- (hanging_edge_is_continuous _ _ _ _ _ _ rule_s).
  apply total_ext. intros i _. f_equal. rewrite (hanging_edge_is_continuous _ _ _ _ _ _ rule_t).
  unfold on_edge, constrain.
  transitivity (total (fun k => total (fun m => phi k ((half_t + t) / 2) * (weight_s m i * c m k)) (seq 0 n)) (seq 0 n)).
  { apply total_ext. intros. rewrite total_scale. ring. }
  rewrite total_swap. apply total_ext. intros. rewrite <- total_scale. apply total_ext. intros. ring.
Qed.

(* The rule's premise holds for the linear and the quadratic shape functions of src/element/shape.h:
   a vertex takes the large cell's value there, which for linear elements is the mean of two, and
   the bubble a quarter of the large one. *)
Definition shape (k : nat) (t : R) : R :=
  match k with 0%nat => 1 - t | 1%nat => t | _ => sqrt 3 * t * (t - 1) end.

Definition shape_weight (half : R) (m i : nat) : R :=
  match i, m with
  | 0%nat, _ => shape m (half / 2)
  | 1%nat, _ => shape m ((half + 1) / 2)
  | _, 2%nat => 1 / 4
  | _, _ => 0
  end.

Theorem linear_and_quadratic_shapes_restrict n half :
  (n = 2 \/ n = 3)%nat -> restricts shape n half (shape_weight half).
Proof. intros [-> | ->] [| [| [| m]]] t small; try lia; simpl; field. Qed.
