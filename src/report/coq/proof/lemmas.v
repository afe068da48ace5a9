(* Equal parts make equal terms. *)

Lemma add_eq {a b x y : R} : a = x -> b = y -> a + b = x + y.
Proof. congruence. Qed.
Lemma subtract_eq {a b x y : R} : a = x -> b = y -> a - b = x - y.
Proof. congruence. Qed.
Lemma multiply_eq {a b x y : R} : a = x -> b = y -> a * b = x * y.
Proof. congruence. Qed.
Lemma divide_eq {a b x y : R} : a = x -> b = y -> a / b = x / y.
Proof. congruence. Qed.
Lemma negate_eq {a x : R} : a = x -> - a = - x.
Proof. congruence. Qed.
Lemma repeat_eq (n : nat) {a x : R} : a = x -> a ^ n = x ^ n.
Proof. congruence. Qed.
Lemma apply_eq {A B : Type} (f g : A -> B) (a x : A) : f = g -> a = x -> f a = g x.
Proof. congruence. Qed.

(* A factor of the measure that is the same in every state is not looked into. *)
Definition constant_factor (x : R) : R := x.

(* field_after closes a = b, given a = c and that each divisor in b and c is not 0.
   ring_after does the same where every divisor is a number. *)
Ltac is_among facts :=
  lazymatch facts with
  | (?others, ?fact) => first [is_among fact | is_among others]
  | _ => lazymatch type of facts with ?known <> 0 =>
         lazymatch goal with |- ?wanted <> 0 => constr_eq known wanted; exact facts end end
  end.
Ltac is_like_one_of facts :=
  lazymatch facts with
  | (?others, ?fact) => first [is_like_one_of fact | is_like_one_of others]
  | _ => lazymatch type of facts with ?known <> 0 =>
         lazymatch goal with |- ?wanted <> 0 => replace wanted with known by ring; exact facts end end
  end.
Tactic Notation "field_after" uconstr(step) constr(divisors) :=
  refine (eq_trans step _); field;
  repeat lazymatch goal with |- _ /\ _ => split end;
  first [is_among divisors | is_like_one_of divisors].
Tactic Notation "ring_after" uconstr(step) := refine (eq_trans step _); field.

(* Integers. A cell is a conjunction of linear inequalities. *)

Lemma split_cell (a b : Z) {P : Prop} : P -> (P /\ (b < a)%Z) \/ (P /\ (a <= b)%Z).
Proof. destruct (Z_lt_le_dec b a); auto. Qed.

Tactic Notation "enter_range" ident(index) constr(cell) ident(inner) :=
  intros index inner; apply (conj cell) in inner.

Ltac lia_in cell := generalize cell; clear; lia.

Ltac comparing_in cell :=
  generalize cell; clear; intro;
  lazymatch goal with
  | |- (?a =? ?b)%Z = _ => case (Z.eqb_spec a b)
  | |- (?a <? ?b)%Z = _ => case (Z.ltb_spec a b)
  | |- (?a <=? ?b)%Z = _ => case (Z.leb_spec a b)
  | |- (?a >? ?b)%Z = _ => case (Z.gtb_spec a b)
  | |- (?a >=? ?b)%Z = _ => case (Z.geb_spec a b)
  end;
  intro; first [reflexivity | exfalso; lia].

Lemma integer_product {a x : Z} (b : Z) : a = x -> (a * b = x * b /\ b * a = x * b)%Z.
Proof. intros ->; split; ring. Qed.

Lemma add_integers {a b : Z} {x y : R} : IZR a = x -> IZR b = y -> IZR (a + b) = x + y.
Proof. intros <- <-; apply plus_IZR. Qed.
Lemma subtract_integers {a b : Z} {x y : R} : IZR a = x -> IZR b = y -> IZR (a - b) = x - y.
Proof. intros <- <-; apply minus_IZR. Qed.
Lemma multiply_integers {a b : Z} {x y : R} : IZR a = x -> IZR b = y -> IZR (a * b) = x * y.
Proof. intros <- <-; apply mult_IZR. Qed.
Lemma equal_integers {a b : Z} {x : R} : a = b -> IZR b = x -> IZR a = x.
Proof. congruence. Qed.

(* Conditions. *)

Lemma if_true {A : Type} (a b : A) {c : bool} : c = true -> (if c then a else b) = a.
Proof. now intros ->. Qed.
Lemma if_false {A : Type} (a b : A) {c : bool} : c = false -> (if c then a else b) = b.
Proof. now intros ->. Qed.
Lemma if_eq {A : Type} (c d : bool) (a b x y : A) :
  c = d -> a = x -> b = y -> (if c then a else b) = (if d then x else y).
Proof. now intros -> -> ->. Qed.
Lemma and_stops (b : bool) {a : bool} : a = false -> a && b = false.
Proof. now intros ->. Qed.
Lemma and_goes_on {a b v : bool} : a = true -> b = v -> a && b = v.
Proof. now intros -> ->. Qed.
Lemma or_stops (b : bool) {a : bool} : a = true -> a || b = true.
Proof. now intros ->. Qed.
Lemma or_goes_on {a b v : bool} : a = false -> b = v -> a || b = v.
Proof. now intros -> ->. Qed.
Lemma not_true {a : bool} : a = true -> negb a = false.
Proof. now intros ->. Qed.
Lemma not_false {a : bool} : a = false -> negb a = true.
Proof. now intros ->. Qed.
Lemma given_and {a b : bool} : a && b = true -> a = true /\ b = true.
Proof. apply andb_prop. Qed.
Lemma given_not {a v : bool} : negb a = v -> a = negb v.
Proof. now intros <-; destruct a. Qed.
Lemma as_stated (P : Prop) : P -> P.
Proof. trivial. Qed.
Lemma true_and_false {a : bool} : a = true -> a = false -> False.
Proof. congruence. Qed.
Lemma not_needed (v : bool) {a : bool} {P : Prop} : a = negb v -> a = v -> P.
Proof. now intros ->; destruct v. Qed.

(* The signs that a real number may have. *)

Record sign_set := Signs { may_be_negative : bool; may_be_zero : bool; may_be_positive : bool }.
Definition NoSign := Signs false false false.
Definition Negative := Signs true false false.
Definition Zero := Signs false true false.
Definition Positive := Signs false false true.
Definition NotPositive := Signs true true false.
Definition NotZero := Signs true false true.
Definition NotNegative := Signs false true true.
Definition AnySign := Signs true true true.

Definition has_sign (s : sign_set) (x : R) : Prop :=
  (may_be_negative s = true /\ x < 0) \/ (may_be_zero s = true /\ x = 0) \/ (may_be_positive s = true /\ 0 < x).

Definition other_signs (s : sign_set) : sign_set :=
  let (n, z, p) := s in Signs (negb n) (negb z) (negb p).
Definition opposite_signs (s : sign_set) : sign_set := let (n, z, p) := s in Signs p z n.
Definition common_signs (s t : sign_set) : sign_set :=
  let (n, z, p) := s in let (n', z', p') := t in Signs (n && n') (z && z') (p && p').
Definition signs_of_sum (s t : sign_set) : sign_set :=
  let (n, z, p) := s in let (n', z', p') := t in
  let mixed := n && p' || p && n' in
  Signs (mixed || n && n' || n && z' || z && n') (mixed || z && z') (mixed || p && p' || p && z' || z && p').
Definition signs_of_product (s t : sign_set) : sign_set :=
  let (n, z, p) := s in let (n', z', p') := t in
  Signs (n && p' || p && n') (z && (n' || z' || p') || (n || p) && z') (n && n' || p && p').
Definition signs_of_square (s : sign_set) : sign_set := let (n, z, p) := s in Signs false z (n || p).

(* Goes through the signs that the hypotheses allow, and finds the sign of the goal in each case. *)
Ltac each_sign :=
  repeat match goal with s : sign_set |- _ => destruct s end;
  unfold has_sign; cbn; intros;
  repeat match goal with
  | H : _ \/ _ |- _ => destruct H
  | H : _ /\ _ |- _ => destruct H
  end;
  try discriminate; subst; cbn.
Ltac is_allowed := repeat (rewrite ?andb_true_r, ?orb_true_r; cbn); reflexivity.
Ltac pick_sign :=
  first [ left; split; [is_allowed | nra]
        | right; left; split; [is_allowed | nra]
        | right; right; split; [is_allowed | nra] ].

Lemma any_sign (x : R) : has_sign AnySign x.
Proof. unfold has_sign; cbn; destruct (Rtotal_order x 0) as [|[|]]; auto. Qed.
Lemma no_sign {x : R} : has_sign NoSign x -> False.
Proof. each_sign. Qed.
Lemma split_sign (s : sign_set) (x : R) : has_sign (other_signs s) x \/ has_sign s x.
Proof. destruct s as [[] [] []], (Rtotal_order x 0) as [|[|]]; unfold has_sign; cbn; auto 6. Qed.
Lemma exclude_sign (s : sign_set) (x : R) : (has_sign s x -> False) -> has_sign (other_signs s) x.
Proof. destruct (split_sign s x); tauto. Qed.
Lemma both_signs {s t x} : has_sign s x -> has_sign t x -> has_sign (common_signs s t) x.
Proof. each_sign; first [lra | pick_sign]. Qed.
Lemma widen_sign (t : sign_set) {s x} : has_sign s x -> common_signs s (other_signs t) = NoSign -> has_sign t x.
Proof.
  intros H E; destruct (split_sign t x) as [outside|]; [|assumption].
  generalize (both_signs H outside); rewrite E; intros []%no_sign.
Qed.
Lemma sign_forwards {s a x} : a = x -> has_sign s a -> has_sign s x.
Proof. congruence. Qed.
Lemma sign_backwards {s a x} : a = x -> has_sign s x -> has_sign s a.
Proof. congruence. Qed.

Lemma negate_sign {s x} : has_sign s x -> has_sign (opposite_signs s) (- x).
Proof. each_sign; pick_sign. Qed.
Lemma add_signs {s t x y} : has_sign s x -> has_sign t y -> has_sign (signs_of_sum s t) (x + y).
Proof. destruct (Rtotal_order (x + y) 0) as [S|[S|S]]; each_sign; first [lra | pick_sign]. Qed.
Lemma subtract_signs {s t x y} :
  has_sign s x -> has_sign t y -> has_sign (signs_of_sum s (opposite_signs t)) (x - y).
Proof. intros X Y; exact (add_signs X (negate_sign Y)). Qed.
Lemma multiply_signs {s t x y} : has_sign s x -> has_sign t y -> has_sign (signs_of_product s t) (x * y).
Proof. each_sign; pick_sign. Qed.
Lemma invert_sign {s x} : has_sign s x -> has_sign s (/ x).
Proof.
  intros [[]|[[? ->]|[]]]; unfold has_sign; auto using Rinv_lt_0_compat, Rinv_0_lt_compat, Rinv_0.
Qed.
Lemma divide_signs {s t x y} : has_sign s x -> has_sign t y -> has_sign (signs_of_product s t) (x / y).
Proof. intros X Y; exact (multiply_signs X (invert_sign Y)). Qed.
Lemma odd_power_sign (n : nat) {s x} : has_sign s x -> has_sign s (x ^ S (n * 2)).
Proof.
  induction n as [|n earlier]; intro X; [now rewrite pow_1|].
  change (has_sign s (x * (x * x ^ S (n * 2)))); generalize (earlier X), X; clear.
  generalize (x ^ S (n * 2)); intros y Y X; rewrite <- Rmult_assoc.
  destruct X as [[_ X]|[[allowed ->]|[_ X]]].
  - assert (0 < x * x) by nra; revert Y; each_sign; pick_sign.
  - right; left; split; [assumption | ring].
  - assert (0 < x * x) by nra; revert Y; each_sign; pick_sign.
Qed.
Lemma even_power_sign (n : nat) {s x} : has_sign s x -> has_sign (signs_of_square s) (x ^ (S n * 2)).
Proof.
  rewrite Nat.mul_comm, pow_mult; intro X.
  assert (square : x = 0 \/ 0 < (x ^ 2) ^ S n) by (destruct (Req_dec x 0); [auto | right; apply pow_lt; nra]).
  assert (zero : x = 0 -> (x ^ 2) ^ S n = 0) by (intros ->; cbn; ring).
  revert X square zero; generalize ((x ^ 2) ^ S n); each_sign; first [lra | pick_sign].
Qed.

Lemma is_zero {x} : has_sign Zero x -> x = 0.
Proof. each_sign; lra. Qed.
Lemma equal_by_sign {a b} : has_sign Zero (a - b) -> a = b.
Proof. each_sign; lra. Qed.
Lemma is_not_zero {x} : has_sign NotZero x -> x <> 0.
Proof. each_sign; lra. Qed.
Lemma is_positive {x} : has_sign Positive x -> 0 < x.
Proof. each_sign; lra. Qed.
Lemma is_not_negative {x} : has_sign NotNegative x -> 0 <= x.
Proof. each_sign; lra. Qed.
Lemma given_not_zero {x} : x <> 0 -> has_sign NotZero x.
Proof. intros []%Rdichotomy; unfold has_sign; cbn; auto. Qed.
Lemma given_positive {x} : 0 < x -> has_sign Positive x.
Proof. unfold has_sign; cbn; auto. Qed.
Lemma given_not_negative {x} : 0 <= x -> has_sign NotNegative x.
Proof. intros []; unfold has_sign; cbn; auto. Qed.

Lemma number_sign (n : Z) : has_sign (Signs (n <? 0)%Z (n =? 0)%Z (0 <? n)%Z) (IZR n).
Proof.
  unfold has_sign; destruct n; cbn; [auto | right; right | left]; split; try apply IZR_lt; reflexivity.
Qed.
Lemma integer_positive {n x} : IZR n = x -> (0 < n)%Z -> has_sign Positive x.
Proof. intros <- H; exact (given_positive (IZR_lt _ _ H)). Qed.
Lemma integer_not_negative {n x} : IZR n = x -> (0 <= n)%Z -> has_sign NotNegative x.
Proof. intros <- H; exact (given_not_negative (IZR_le _ _ H)). Qed.
Lemma integer_negative {n x} : IZR n = x -> (n < 0)%Z -> has_sign Negative x.
Proof. intros <- H%IZR_lt; unfold has_sign; cbn; auto. Qed.
Lemma integer_not_positive {n x} : IZR n = x -> (n <= 0)%Z -> has_sign NotPositive x.
Proof. intros <- []%IZR_le; unfold has_sign; cbn; auto. Qed.

(* A comparison of real numbers is decided by the sign of their difference. *)
Definition is_true_at (s : sign_set) (test : R -> R -> bool) : Prop :=
  forall a b, has_sign (if test a b then s else other_signs s) (a - b).
Ltac by_order :=
  intros a b; unfold real_eq, real_gt, real_ge, real_lt, real_le;
  match goal with |- context [if ?decision then true else false] => destruct decision end;
  destruct (Rtotal_order a b) as [|[|]]; unfold has_sign; cbn; first [lra | pick_sign].
Lemma real_eq_signs : is_true_at Zero real_eq.
Proof. by_order. Qed.
Lemma real_lt_signs : is_true_at Negative real_lt.
Proof. by_order. Qed.
Lemma real_le_signs : is_true_at NotPositive real_le.
Proof. by_order. Qed.
Lemma real_gt_signs : is_true_at Positive real_gt.
Proof. by_order. Qed.
Lemma real_ge_signs : is_true_at NotNegative real_ge.
Proof. by_order. Qed.
Lemma given_comparison {s test a b} {v : bool} :
  is_true_at s test -> test a b = v -> has_sign (if v then s else other_signs s) (a - b).
Proof. intros H <-; apply H. Qed.
Lemma decide_comparison (v : bool) {s test a b} :
  is_true_at s test -> has_sign (if v then s else other_signs s) (a - b) -> test a b = v.
Proof.
  intros H known; generalize (both_signs known (H a b)).
  destruct v, (test a b); try reflexivity; destruct s as [[] [] []]; intros []%no_sign.
Qed.

Lemma min_is_left {a b} : has_sign NotPositive (a - b) -> Rmin a b = a.
Proof. intro H; apply Rmin_left; revert H; each_sign; lra. Qed.
Lemma min_is_right {a b} : has_sign NotNegative (a - b) -> Rmin a b = b.
Proof. intro H; apply Rmin_right; revert H; each_sign; lra. Qed.
Lemma max_is_left {a b} : has_sign NotNegative (a - b) -> Rmax a b = a.
Proof. intro H; apply Rmax_left; revert H; each_sign; lra. Qed.
Lemma max_is_right {a b} : has_sign NotPositive (a - b) -> Rmax a b = b.
Proof. intro H; apply Rmax_right; revert H; each_sign; lra. Qed.

(* Solves an equation for x, where its slope is not 0. *)
Lemma solve_for (x slope rest : R) {p} :
  has_sign Zero p -> p = slope * x + rest -> has_sign NotZero slope -> x = - rest / slope.
Proof.
  intros ->%is_zero equation H%is_not_zero; replace rest with (- (slope * x)) by lra; now field.
Qed.

(* Powers. *)

Lemma power_eq {a x : R} {n m : Z} : a = x -> n = m -> powerRZ a n = powerRZ x m.
Proof. congruence. Qed.
Lemma natural_power (x : R) (n : nat) : powerRZ x (Z.of_nat n) = x ^ n.
Proof. symmetry; apply pow_powerRZ. Qed.
Lemma negative_power (x : R) (n : nat) : powerRZ x (- Z.of_nat n) = 1 / x ^ n.
Proof. rewrite powerRZ_neg', natural_power; unfold Rdiv; ring. Qed.
Lemma power_of_one (n : Z) : powerRZ 1 n = 1.
Proof. apply powerRZ_R1. Qed.
Lemma power_of_zero {n : Z} : (0 < n)%Z -> powerRZ 0 n = 0.
Proof. destruct n; try discriminate; intros _; apply pow_i; lia. Qed.
Lemma power_of_product (x y : R) (n : Z) : powerRZ (x * y) n = powerRZ x n * powerRZ y n.
Proof. destruct n; cbn; rewrite ?Rpow_mult_distr, ?Rinv_mult; ring. Qed.
Lemma power_of_quotient (x y : R) (n : Z) : powerRZ (x / y) n = powerRZ x n / powerRZ y n.
Proof. unfold Rdiv; now rewrite power_of_product, powerRZ_inv'. Qed.
Lemma power_of_power (x : R) (m : nat) (n : Z) : powerRZ (x ^ m) n = powerRZ x n ^ m.
Proof. induction m as [|m earlier]; cbn; [apply power_of_one | now rewrite power_of_product, earlier]. Qed.
Lemma power_of_sum {x : R} {n a b : Z} :
  has_sign NotZero x -> n = (a + b)%Z -> powerRZ x n = powerRZ x a * powerRZ x b.
Proof. intros H%is_not_zero ->; now apply powerRZ_add. Qed.
(* The base may be 0 here. *)
Lemma power_of_natural_sum (x : R) {n a b : Z} :
  (0 <= a)%Z /\ (0 <= b)%Z /\ n = (a + b)%Z -> powerRZ x n = powerRZ x a * powerRZ x b.
Proof.
  intros (A & B & ->); rewrite <- (Z2Nat.id a A), <- (Z2Nat.id b B), <- Nat2Z.inj_add, !natural_power.
  apply pow_add.
Qed.
Lemma power_of_multiple (x : R) {n m a : Z} : n = (m * a)%Z -> powerRZ x n = powerRZ (powerRZ x a) m.
Proof.
  intros ->.
  assert (natural : forall k, powerRZ x (Z.of_nat k * a) = powerRZ x a ^ k).
  { intro k; destruct (Z.abs_or_opp_abs a) as [E|E].
    - rewrite E, <- Zabs2Nat.id_abs, <- Nat2Z.inj_mul, !natural_power, <- pow_mult; f_equal; lia.
    - rewrite E, <- Zabs2Nat.id_abs, Z.mul_opp_r, <- Nat2Z.inj_mul, !powerRZ_neg', !natural_power.
      rewrite pow_inv, <- pow_mult; do 2 f_equal; lia. }
  destruct (Z.abs_or_opp_abs m) as [E|E]; rewrite E, <- Zabs2Nat.id_abs.
  - now rewrite natural, natural_power.
  - now rewrite Z.mul_opp_l, !powerRZ_neg', natural, natural_power.
Qed.
Lemma positive_power (n : Z) {x} : has_sign Positive x -> has_sign Positive (powerRZ x n).
Proof. intros H%is_positive; now apply given_positive, powerRZ_lt. Qed.
Lemma nonzero_power (n : Z) {x} : has_sign NotZero x -> has_sign NotZero (powerRZ x n).
Proof. intros H%is_not_zero; now apply given_not_zero, powerRZ_NOR. Qed.

(* Sums, products and factorials. *)

Section Ranges.
Variables (combine : R -> R -> R) (empty : R).
Let total from to term := fold_range combine empty term from (Z.to_nat (to - from + 1)).

Lemma range_empty term from to : (to < from)%Z -> total from to term = empty.
Proof. intro; unfold total; now replace (Z.to_nat (to - from + 1)) with O by lia. Qed.
Lemma range_last term from to before :
  (from <= to)%Z /\ before = (to - 1)%Z -> total from to term = combine (total from before term) (term to).
Proof.
  intros [H ->]; unfold total.
  replace (Z.to_nat (to - from + 1)) with (S (Z.to_nat (to - 1 - from + 1))) by lia.
  cbn; do 2 f_equal; lia.
Qed.
Lemma range_first term from to next :
  (forall a b c, combine (combine a b) c = combine (combine a c) b) ->
  (from <= to)%Z /\ next = (from + 1)%Z -> total from to term = combine (total next to term) (term from).
Proof.
  intros swap [H ->]; unfold total.
  replace (Z.to_nat (to - from + 1)) with (S (Z.to_nat (to - (from + 1) + 1))) by lia.
  induction (Z.to_nat (to - (from + 1) + 1)) as [|count earlier].
  - cbn; do 2 f_equal; lia.
  - cbn [fold_range] in *; rewrite earlier, swap; do 3 f_equal; lia.
Qed.
Lemma range_terms from to f g :
  (forall k, (from <= k <= to)%Z -> f k = g k) -> total from to f = total from to g.
Proof.
  intro H; unfold total.
  assert (bound : (Z.to_nat (to - from + 1) <= Z.to_nat (to - from + 1))%nat) by lia.
  revert bound; generalize (Z.to_nat (to - from + 1)) at 1 3 4.
  induction n as [|count earlier]; intro; cbn; [reflexivity | rewrite earlier, H by lia; reflexivity].
Qed.
End Ranges.

Lemma Sum_empty term {from to} : (to < from)%Z -> Sum from to term = 0.
Proof. apply range_empty. Qed.
Lemma Prod_empty term {from to} : (to < from)%Z -> Prod from to term = 1.
Proof. apply range_empty. Qed.
Lemma Sum_last term {from to before} :
  (from <= to)%Z /\ before = (to - 1)%Z -> Sum from to term = Sum from before term + term to.
Proof. apply range_last. Qed.
Lemma Prod_last term {from to before} :
  (from <= to)%Z /\ before = (to - 1)%Z -> Prod from to term = Prod from before term * term to.
Proof. apply range_last. Qed.
Lemma Sum_first term {from to next} :
  (from <= to)%Z /\ next = (from + 1)%Z -> Sum from to term = Sum next to term + term from.
Proof. apply range_first; intros; ring. Qed.
Lemma Prod_first term {from to next} :
  (from <= to)%Z /\ next = (from + 1)%Z -> Prod from to term = Prod next to term * term from.
Proof. apply range_first; intros; ring. Qed.
Lemma Sum_terms {from to f g} : (forall k, (from <= k <= to)%Z -> f k = g k) -> Sum from to f = Sum from to g.
Proof. apply range_terms. Qed.
Lemma Sum_eq from to from' to' f g : from = from' -> to = to' -> (forall k, f k = g k) -> Sum from to f = Sum from' to' g.
Proof. intros -> -> H; now apply range_terms. Qed.
Lemma Prod_eq from to from' to' f g : from = from' -> to = to' -> (forall k, f k = g k) -> Prod from to f = Prod from' to' g.
Proof. intros -> -> H; now apply range_terms. Qed.
Lemma Sum_of_multiple from to c f : Sum from to (fun k => c * f k) = c * Sum from to f.
Proof. unfold Sum; induction (Z.to_nat (to - from + 1)) as [|count earlier]; cbn; rewrite ?earlier; ring. Qed.
Lemma Sum_of_sum {from to f g x y} : Sum from to f = x -> Sum from to g = y -> Sum from to (fun k => f k + g k) = x + y.
Proof.
  intros <- <-; unfold Sum.
  induction (Z.to_nat (to - from + 1)) as [|count earlier]; cbn; rewrite ?earlier; ring.
Qed.

Lemma Sum_telescopes (total : Z -> R) {from to f} :
  (from <= to + 1)%Z -> (forall k, (from <= k <= to)%Z -> f k = total (k + 1)%Z - total k) ->
  Sum from to f = total (to + 1)%Z - total from.
Proof.
  intros H terms; rewrite (Sum_terms terms); unfold Sum.
  replace (to + 1)%Z with (from + Z.of_nat (Z.to_nat (to - from + 1)))%Z by lia.
  induction (Z.to_nat (to - from + 1)) as [|count earlier]; cbn [fold_range].
  - rewrite Z.add_0_r; ring.
  - rewrite earlier, Nat2Z.inj_succ, <- Z.add_1_r, Z.add_assoc; ring.
Qed.

Lemma factorial_empty {n} : (n < 1)%Z -> factorial n = 1.
Proof. apply Prod_empty. Qed.
Lemma factorial_last {n before} : (1 <= n)%Z /\ before = (n - 1)%Z -> factorial n = factorial before * IZR n.
Proof. apply Prod_last. Qed.
Lemma factorial_sign (n : Z) : has_sign Positive (factorial n).
Proof.
  apply given_positive; unfold factorial, Prod.
  induction (Z.to_nat (n - 1 + 1)) as [|count earlier]; cbn [fold_range]; [lra|].
  apply Rmult_lt_0_compat; [assumption | apply IZR_lt; lia].
Qed.

Lemma binomial_meaning (n k : Z) :
  binomial n k = if (0 <=? k)%Z && (k <=? n)%Z then factorial n / (factorial k * factorial (n - k)) else 0.
Proof. reflexivity. Qed.

Lemma each_empty (P : Z -> Prop) {from to} : (to < from)%Z -> forall k, (from <= k <= to)%Z -> P k.
Proof. lia. Qed.
Lemma each_last (P : Z -> Prop) {from to before} : (from <= to)%Z /\ before = (to - 1)%Z ->
  (forall k, (from <= k <= before)%Z -> P k) -> P to -> forall k, (from <= k <= to)%Z -> P k.
Proof. intros [_ ->] earlier last k H; destruct (Z.eq_dec k to) as [->|]; [assumption | apply earlier; lia]. Qed.
Lemma each_between (P : Z -> Prop) {from to from' to' : Z} : from = from' -> to = to' ->
  (forall k, (from' <= k <= to')%Z -> P k) -> forall k, (from <= k <= to)%Z -> P k.
Proof. now intros -> ->. Qed.

Ltac being_one is_one := intros; rewrite is_one; exact Rlt_0_1.

(* parts_in equates two terms that differ only in how their integers are written. *)
Ltac equal_terms :=
  lazymatch goal with |- @eq ?sort ?a ?b =>
    tryif constr_eq a b then reflexivity
    else tryif constr_eq sort Z then first [lia | equal_parts]
    else equal_parts
  end
with equal_parts :=
  lazymatch goal with
  | |- Sum _ _ _ = _ => apply Sum_eq; [ | | intro; cbv beta]
  | |- Prod _ _ _ = _ => apply Prod_eq; [ | | intro; cbv beta]
  | |- (if ?c then ?a else ?b) = (if ?d then ?x else ?y) => refine (if_eq c d a b x y _ _ _)
  | |- ?f ?a = ?g ?x => refine (apply_eq f g a x _ _)
  end; equal_terms.
Ltac parts_in cell := generalize cell; clear; intro; equal_terms.

(* From here on the lemmas say all that is needed of these. Computing one with a large argument is slow. *)
Opaque powerRZ Sum Prod factorial binomial.
