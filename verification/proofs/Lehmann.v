(* Bounds of eigenvalues from both sides, as src/bounds/lehmann.c computes them. The lower one is that of
   Lehmann and Goerisch, for the pencil of H - mu and a positive form. *)
From Coq Require Import Reals Lra Psatz.
From Pumice Require Import InnerProduct Comparison.
Open Scope R_scope.

Definition room (value mu level defect skew : R) :=
  (value - mu) * (1 - skew) - defect - (value - mu) ^ 2 * (1 + skew) / (level - mu).
Definition crowding (value mu level defect skew gram rest : R) :=
  (sqrt gram + rest) / sqrt (room value mu level defect skew).
Definition ritz_bound (value defect skew : R) := value + defect / (1 - skew).

Section Bounds.
  Context {L2 : inner_product_space}.
  Implicit Types u v w : L2.

  (* The form of the Hamiltonian. *)
  Variable H : L2 -> L2 -> R.
  Hypothesis H_symmetric : forall u v, H u v = H v u.
  Hypothesis H_linear : forall s u t v w, H (combine s u t v) w = s * H u w + t * H v w.

  (* What the count proves: H >= level + P on the functions that meet some conditions. *)
  Variables (P : L2 -> R) (level : R) (conditions : L2 -> Prop).
  Hypothesis P_nonnegative : forall u, 0 <= P u.
  Hypothesis separation : forall u, conditions u -> level * dot u u + P u <= H u u.

  Variable mu : R.
  Hypothesis below_level : mu < level.
  Let shifted u v := H u v - mu * dot u v.

  (* (H - mu) v is a function w and a residual of at most `bound` against P, and the two are small enough. *)
  Definition slack v w (bound : R) := shifted v v - bound ^ 2 - dot w w / (level - mu).
  Definition residual_is_bounded v w (bound : R) :=
    forall u, Rabs (shifted v u - dot w u) <= bound * sqrt (P u).

  Lemma exchange u t v w bound :
    residual_is_bounded v w bound -> conditions (combine 1 u t v) -> t ^ 2 * slack v w bound <= shifted u u.
  Proof.
    intros bounded meets. set (sum := combine 1 u t v) in *.
    pose proof (separation sum meets) as above. specialize (bounded sum).
    assert (expand : shifted u u = shifted sum sum - 2 * t * shifted v sum + t ^ 2 * shifted v v).
    { unfold shifted, sum. rewrite square_of_combination, H_linear, !(H_symmetric _ (combine _ _ _ _)), !H_linear.
      rewrite (dot_symmetric _ v (combine _ _ _ _)), dot_linear, (H_symmetric v u). ring. }
    assert (residual : 2 * t * (shifted v sum - dot w sum) <= t ^ 2 * bound ^ 2 + P sum).
    { rewrite <- (sqrt_sqrt (P sum)) by apply P_nonnegative.
      pose proof (square_nonnegative (t * bound - sqrt (P sum))). pose proof (square_nonnegative (t * bound + sqrt (P sum))).
      revert bounded. unfold Rabs. destruct (Rcase_abs _); destruct (Rle_lt_dec 0 t); nra. }
    assert (function : 2 * t * dot w sum <= t ^ 2 * (dot w w / (level - mu)) + (level - mu) * dot sum sum).
    { apply Rmult_le_reg_l with (level - mu); [lra |]. pose proof (young t w (mu - level) sum).
      replace ((level - mu) * (t ^ 2 * (dot w w / (level - mu)) + (level - mu) * dot sum sum))
        with (t ^ 2 * dot w w + (level - mu) ^ 2 * dot sum sum) by (field; lra). lra. }
    unfold slack. rewrite expand. unfold shifted in *. lra.
  Qed.

  (* For any number of states. The trial functions form a space of dimension m, and there are n linear conditions. *)
  Section Many.
    Variable trial : L2 -> Prop.
    Hypothesis residuals_are_small :
      forall v, trial v -> exists w bound, residual_is_bounded v w bound /\ 0 <= slack v w bound.

    (* By the next theorem, those u have a codimension of n - m. So eigenvalue n - m + 1 is at least mu. *)
    Theorem lehmann_goerisch u v : trial v -> conditions (combine 1 u 1 v) -> mu * dot u u <= H u u.
    Proof.
      intros is_trial meets. destruct (residuals_are_small v is_trial) as (w & bound & bounded & small).
      pose proof (exchange u 1 v w bound bounded meets). unfold shifted in *. lra.
    Qed.
  End Many.

  Theorem trial_functions_break_a_condition v w bound :
    residual_is_bounded v w bound -> 0 < slack v w bound -> ~ conditions v.
  Proof.
    intros bounded small meets. pose proof (separation v meets) as above. specialize (bounded v).
    pose proof (Rle_trans _ _ _ (Rle_abs _) bounded) as residual.
    rewrite <- (sqrt_sqrt (P v)) in above by apply P_nonnegative.
    pose proof (square_nonnegative (bound - sqrt (P v))).
    assert (2 * dot w v <= dot w w / (level - mu) + (level - mu) * dot v v).
    { apply Rmult_le_reg_l with (level - mu); [lra |]. pose proof (young 1 w (mu - level) v).
      replace ((level - mu) * (dot w w / (level - mu) + (level - mu) * dot v v))
        with (dot w w + (level - mu) ^ 2 * dot v v) by (field; lra). lra. }
    unfold slack, shifted in *. lra.
  Qed.

  (* For one state, with the very numbers that the code has. *)
  Section One.
    Variables (v : L2) (value defect skew gram rest : R).
    Hypothesis nearly_an_eigenvalue : Rabs (H v v - value * dot v v) <= defect.
    Hypothesis nearly_normalised : Rabs (dot v v - 1) <= skew.

    Theorem ritz_upper_bound : skew < 1 -> 0 < dot v v /\ H v v <= ritz_bound value defect skew * dot v v.
    Proof.
      intros small. unfold ritz_bound.
      assert (0 <= defect) by (eapply Rle_trans; [apply Rabs_pos | eassumption]).
      assert (0 <= defect / (1 - skew)) by (apply Rmult_le_pos; [lra | left; apply Rinv_0_lt_compat; lra]).
      assert (defect / (1 - skew) * (1 - skew) = defect) by (field; lra).
      revert nearly_an_eigenvalue nearly_normalised. unfold Rabs. repeat destruct (Rcase_abs _); split; nra.
    Qed.

    Variable condition : L2 -> R.
    Hypothesis condition_linear : forall s u t w, condition (combine s u t w) = s * condition u + t * condition w.
    Hypothesis one_condition : forall u, condition u = 0 -> conditions u.
    Hypothesis rest_nonnegative : 0 <= rest.
    Hypothesis dual_bound : forall u, Rabs (H v u - value * dot v u) <= (sqrt gram + rest) * sqrt (P u).

    Theorem lehmann_goerisch_for_one_state :
      mu <= value -> 0 < room value mu level defect skew -> crowding value mu level defect skew gram rest < 1 ->
      forall u, mu * dot u u <= H u u.
    Proof.
      intros below has_room uncrowded u. set (w := combine (value - mu) v 0 v).
      assert (bounded : residual_is_bounded v w (sqrt gram + rest)).
      { intros z. eapply Rle_trans; [| apply dual_bound]. right. f_equal. unfold shifted, w. rewrite dot_linear. ring. }
      assert (small : 0 < slack v w (sqrt gram + rest)).
      { assert (fits : (sqrt gram + rest) ^ 2 < room value mu level defect skew).
        { pose proof (sqrt_lt_R0 _ has_room) as root. pose proof (sqrt_pos gram).
          rewrite <- (sqrt_sqrt (room _ _ _ _ _)) by lra. unfold crowding in uncrowded.
          apply (Rmult_lt_compat_r _ _ _ root) in uncrowded. unfold Rdiv in uncrowded.
          rewrite Rmult_assoc, Rinv_l in uncrowded by lra. nra. }
        unfold slack, shifted, w, room in *. rewrite square_of_combination.
        assert (norm : 1 - skew <= dot v v <= 1 + skew) by (revert nearly_normalised; unfold Rabs; destruct (Rcase_abs _); lra).
        assert (- defect <= H v v - value * dot v v) by (revert nearly_an_eigenvalue; unfold Rabs; destruct (Rcase_abs _); lra).
        assert (0 <= (value - mu) * (dot v v - (1 - skew))) by nra.
        assert (0 <= (value - mu) ^ 2 * (1 + skew - dot v v) / (level - mu)).
        { apply Rmult_le_pos; [apply Rmult_le_pos; [apply square_nonnegative | lra] | left; apply Rinv_0_lt_compat; lra]. }
        lra. }
      assert (breaks : condition v <> 0)
        by (intros zero; exact (trial_functions_break_a_condition v w _ bounded small (one_condition v zero))).
      set (t := - condition u / condition v).
      assert (meets : conditions (combine 1 u t v)) by (apply one_condition; rewrite condition_linear; unfold t; field; assumption).
      pose proof (exchange u t v w _ bounded meets). pose proof (square_nonnegative t). unfold shifted in *. nra.
    Qed.
  End One.
End Bounds.

(* The hypotheses can be met: H has the eigenvalues 0 and 2 on the plane, and v is its first eigenvector. *)
Lemma lehmann_hypotheses_can_hold (u : plane) : - 1 * dot u u <= 2 * snd u * snd u.
Proof.
  assert (room_is : room 0 (- 1) 1 0 0 = 1 / 2) by (unfold room; field).
  apply (lehmann_goerisch_for_one_state (L2 := plane) (fun u v => 2 * snd u * snd v))
    with (P := fun u : plane => dot u u) (level := 1) (conditions := fun u : plane => fst u = 0)
         (v := (1, 0)) (value := 0) (defect := 0) (skew := 0) (gram := 0) (rest := 0) (condition := fun u : plane => fst u);
    unfold crowding; intros; simpl in *; rewrite ?room_is, ?sqrt_0; try nra.
  all: unfold Rabs; destruct (Rcase_abs _); lra.
Qed.

(** The reserve that the count keeps back *)

(* On a block where V - level lies between `low` < 0 and `high` > 0, this line stands for it. *)
Definition reserved (reserve low high x : R) := low + (1 - reserve * high / (high - low)) * (x - low).

Theorem reserve_is_paid reserve low high x :
  0 <= reserve -> low < 0 < high -> low <= x <= high -> reserved reserve low high x <= x - reserve * Rmax x 0.
Proof.
  intros Hr Hs Hx. unfold reserved.
  assert (Rmax x 0 <= high / (high - low) * (x - low)).
  { apply Rmult_le_reg_l with (high - low); [lra |].
    replace ((high - low) * (high / (high - low) * (x - low))) with (high * (x - low)) by (field; lra).
    unfold Rmax. destruct (Rle_dec x 0); nra. }
  unfold Rdiv in *. nra.
Qed.

(* A worked value, for ../oracles/table.txt: block_potential of Comparison.v under a reserve. *)
Definition reserved_potential (a low high longest volume reserve : R) :=
  block_potential ((1 - reserve) * a) low (reserved reserve low high high) longest volume.
