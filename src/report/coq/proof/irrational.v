(* Exponentials, logarithms and roots, for the sign of a measure's constant. *)

Definition exp_remainder (x : R) : R := exp x - 1 - x.
Lemma exp_by_remainder (x : R) : exp x = 1 + x + exp_remainder x.
Proof. unfold exp_remainder; ring. Qed.
Lemma exp_remainder_sign {x} : has_sign Positive x -> has_sign Positive (exp_remainder x).
Proof.
  intros H%is_positive; apply given_positive; unfold exp_remainder.
  assert (three_terms : E1 x 2 <= exp x).
  { apply sum_incr; [apply E1_cvg | intro n].
    apply Rlt_le, Rmult_lt_0_compat; [apply Rinv_0_lt_compat, INR_fact_lt_0 | now apply pow_lt]. }
  unfold E1 in three_terms; cbn in three_terms; nra.
Qed.
Lemma exp_by_inverse (x : R) : exp x = 1 / exp (- x).
Proof. rewrite exp_Ropp; field; apply Rgt_not_eq, exp_pos. Qed.
Lemma exp_of_zero {x} : has_sign Zero x -> exp x = 1.
Proof. intros ->%is_zero; apply exp_0. Qed.
Lemma ln_sign {s x} : has_sign Positive x -> has_sign s (x - 1) -> has_sign s (ln x).
Proof.
  intros H%is_positive [[]|[[]|[]]]; [left | right; left | right; right]; split; try assumption; rewrite <- ln_1.
  - apply ln_increasing; lra.
  - f_equal; lra.
  - apply ln_increasing; lra.
Qed.
Lemma sqrt_sign {x} : has_sign Positive x -> has_sign Positive (sqrt x).
Proof. intros H%is_positive; now apply given_positive, sqrt_lt_R0. Qed.
Lemma sqrt_of_square (root : R) {x} : has_sign NotNegative root -> x = root * root -> sqrt x = root.
Proof. intros H%is_not_negative ->; now apply sqrt_square. Qed.
Lemma real_power_sign (x y : R) : has_sign Positive (Rpower x y).
Proof. apply given_positive, exp_pos. Qed.
Lemma integer_real_power {x y n} : has_sign Positive x -> y = IZR n -> Rpower x y = powerRZ x n.
Proof. intros H%is_positive ->; symmetry; now apply powerRZ_Rpower. Qed.
