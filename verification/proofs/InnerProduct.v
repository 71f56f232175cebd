(* Real inner-product spaces, such as L2 on a block. The product may be semidefinite. *)
From Coq Require Import Reals Lra Psatz.
Open Scope R_scope.

Record inner_product_space := {
  vector :> Type;
  combine : R -> vector -> R -> vector -> vector; (* s u + t v *)
  dot : vector -> vector -> R;
  dot_symmetric : forall u v, dot u v = dot v u;
  dot_linear : forall s u t v w, dot (combine s u t v) w = s * dot u w + t * dot v w;
  dot_nonnegative : forall u, 0 <= dot u u
}.
Arguments combine {_}.
Arguments dot {_}.

(* The axioms can be met. *)
Definition plane : inner_product_space.
Proof.
  refine {| vector := R * R;
            combine s u t v := (s * fst u + t * fst v, s * snd u + t * snd v);
            dot u v := fst u * fst v + snd u * snd v |}; intros; simpl; nra.
Defined.

Section Inequalities.
  Context {space : inner_product_space}.
  Implicit Types u v : space.

  Lemma square_of_combination s u t v :
    dot (combine s u t v) (combine s u t v) = s * s * dot u u + 2 * s * t * dot u v + t * t * dot v v.
  Proof.
    rewrite dot_linear, (dot_symmetric _ u), (dot_symmetric _ v), !dot_linear, (dot_symmetric _ v u).
    ring.
  Qed.

  (* Young's inequality. *)
  Lemma young s u t v : 0 <= s * s * dot u u + 2 * s * t * dot u v + t * t * dot v v.
  Proof. rewrite <- square_of_combination. apply dot_nonnegative. Qed.
End Inequalities.
