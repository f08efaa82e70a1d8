(** Quotients of polynomials in a and b. They are never reduced. *)

Module Quotients.
Import Polynomials.

Record quotient := { above : polynomial; below : polynomial }.

(* At the naturals a and b, R has a positive denominator and the value v. *)
Definition value_at (P : polynomial) (a b : nat) : Q :=
  inject_Z (value P (Z.of_nat a) (Z.of_nat b)).
Definition gives (R : quotient) (a b : nat) (v : Q) : Prop :=
  0 < value_at (below R) a b /\ v * value_at (below R) a b == value_at (above R) a b.

Lemma add_at P R a b : value_at (add P R) a b == value_at P a b + value_at R a b.
Proof. unfold value_at. now rewrite add_value, inject_Z_plus. Qed.

Lemma mul_at P R a b : value_at (mul P R) a b == value_at P a b * value_at R a b.
Proof. unfold value_at. now rewrite mul_value, inject_Z_mult. Qed.

Lemma sub_at P R a b : value_at (sub P R) a b == value_at P a b - value_at R a b.
Proof. unfold value_at. rewrite sub_value. unfold Qeq. cbn. ring. Qed.

Lemma zero_at P a b : is_zero P = true -> value_at P a b == 0.
Proof. intros zero. unfold value_at. now rewrite is_zero_value. Qed.

Lemma number_at c a b : value_at [[c]] a b = inject_Z c.
Proof. unfold value_at. cbn [value line_value]. f_equal. ring. Qed.

Lemma gives_same R a b u v : gives R a b u -> u == v -> gives R a b v.
Proof. intros [positive equal] same. split; [assumption|]. now rewrite <- same. Qed.

Definition constant (c : Q) : quotient := {| above := [[Qnum c]]; below := [[Zpos (Qden c)]] |}.
Definition plus (R T : quotient) : quotient :=
  {| above := add (mul (above R) (below T)) (mul (above T) (below R));
     below := mul (below R) (below T) |}.
Definition times (R T : quotient) : quotient :=
  {| above := mul (above R) (above T); below := mul (below R) (below T) |}.
Definition opposite (R : quotient) : quotient := times (constant (-1)) R.
Definition minus (R T : quotient) : quotient := plus R (opposite T).

Section Arithmetic.
  Variables a b : nat.

  Lemma constant_gives c : gives (constant c) a b c.
  Proof.
    unfold gives. cbn [constant above below]. rewrite !number_at. split; [reflexivity|].
    unfold Qeq. cbn. lia.
  Qed.

  Lemma plus_gives R T u v : gives R a b u -> gives T a b v -> gives (plus R T) a b (u + v).
  Proof.
    intros [R_positive R_value] [T_positive T_value]. split; cbn [plus above below].
    - rewrite mul_at. now apply Qmult_lt_0_compat.
    - rewrite add_at, !mul_at, <- R_value, <- T_value. ring.
  Qed.

  Lemma times_gives R T u v : gives R a b u -> gives T a b v -> gives (times R T) a b (u * v).
  Proof.
    intros [R_positive R_value] [T_positive T_value]. split; cbn [times above below].
    - rewrite mul_at. now apply Qmult_lt_0_compat.
    - rewrite !mul_at, <- R_value, <- T_value. ring.
  Qed.

  Lemma opposite_gives R v : gives R a b v -> gives (opposite R) a b (- v).
  Proof.
    intros given. apply (gives_same _ _ _ (-1 * v)); [|ring].
    apply times_gives; [apply constant_gives|assumption].
  Qed.

  Lemma minus_gives R T u v : gives R a b u -> gives T a b v -> gives (minus R T) a b (u - v).
  Proof. intros first second. now apply plus_gives, opposite_gives. Qed.

  (* A quotient has the sign of its numerator. *)
  Lemma gives_nonneg R v :
    gives R a b v -> (0 <= value (above R) (Z.of_nat a) (Z.of_nat b))%Z -> 0 <= v.
  Proof.
    intros [positive equal] sign. rewrite Zle_Qle in sign.
    apply (Qmult_le_r _ _ _ positive). now rewrite equal, Qmult_0_l.
  Qed.

  (* These tests are complete only for quotients in a alone. *)
  Definition is_nonneg (R : quotient) : bool := Trees.never_negative (above R).
  Definition is_positive (P : polynomial) : bool := Trees.never_negative (sub P [[1%Z]]).

  Lemma is_nonneg_sound R v : gives R a b v -> is_nonneg R = true -> 0 <= v.
  Proof. intros given passes. now apply (gives_nonneg R), Trees.never_negative_sound. Qed.

  Lemma is_positive_sound P : is_positive P = true -> 0 < value_at P a b.
  Proof.
    intros passes%(Trees.never_negative_sound _ a b). rewrite sub_value in passes.
    unfold value_at. rewrite <- (Zlt_Qlt 0). cbn [value line_value] in passes. lia.
  Qed.
End Arithmetic.

(* A change of variables, in the numerator and the denominator alike. *)
Definition changed (change : polynomial -> polynomial) (R : quotient) : quotient :=
  {| above := change (above R); below := change (below R) |}.

Lemma exchange_gives R a b v : gives R b a v -> gives (changed exchange R) a b v.
Proof. unfold gives, value_at. cbn [changed above below]. now rewrite !exchange_value. Qed.

Lemma shift_gives t R a a' b v :
  Z.of_nat a' = (Z.of_nat a + line_value t (Z.of_nat b))%Z ->
  gives R a' b v -> gives (changed (shift t) R) a b v.
Proof. unfold gives, value_at. cbn [changed above below]. rewrite !shift_value. now intros ->. Qed.

End Quotients.
