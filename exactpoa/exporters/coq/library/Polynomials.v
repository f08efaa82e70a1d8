(** Polynomials with whole coefficients in two variables, a and b. *)

Module Polynomials.
Local Open Scope Z_scope.

(* A line is a polynomial in b: its coefficients, the constant first. A polynomial has a line
   for each power of a. Zeros at the end of a list do no harm. *)
Definition line := list Z.
Definition polynomial := list line.

Fixpoint line_value (p : line) (b : Z) : Z :=
  match p with [] => 0 | c :: rest => c + b * line_value rest b end.
Fixpoint value (P : polynomial) (a b : Z) : Z :=
  match P with [] => 0 | p :: rest => line_value p b + a * value rest a b end.

Fixpoint line_add (p q : line) : line :=
  match p, q with
  | [], _ => q
  | _, [] => p
  | c :: p', d :: q' => c + d :: line_add p' q'
  end.
Fixpoint line_mul (p q : line) : line :=
  match p with [] => [] | c :: rest => line_add (map (Z.mul c) q) (0 :: line_mul rest q) end.

Lemma line_add_value p q b : line_value (line_add p q) b = line_value p b + line_value q b.
Proof.
  revert q. induction p as [|c p IH]; intros [|d q]; cbn [line_add line_value]; rewrite ?IH; ring.
Qed.

Lemma line_mul_value p q b : line_value (line_mul p q) b = line_value p b * line_value q b.
Proof.
  induction p as [|c p IH]; [reflexivity|].
  cbn [line_mul]. rewrite line_add_value. cbn [line_value]. rewrite IH.
  enough (line_value (map (Z.mul c) q) b = c * line_value q b) as -> by ring.
  clear IH. induction q as [|d q IH]; cbn [map line_value]; rewrite ?IH; ring.
Qed.

Fixpoint add (P R : polynomial) : polynomial :=
  match P, R with
  | [], _ => R
  | _, [] => P
  | p :: P', r :: R' => line_add p r :: add P' R'
  end.
Definition scale (p : line) (R : polynomial) : polynomial := map (line_mul p) R.
Fixpoint mul (P R : polynomial) : polynomial :=
  match P with [] => [] | p :: rest => add (scale p R) ([] :: mul rest R) end.
Definition sub (P R : polynomial) : polynomial := add P (scale [-1] R).

Lemma add_value P R a b : value (add P R) a b = value P a b + value R a b.
Proof.
  revert R. induction P as [|p P IH]; intros [|r R]; cbn [add value];
    rewrite ?IH, ?line_add_value; ring.
Qed.

Lemma scale_value p R a b : value (scale p R) a b = line_value p b * value R a b.
Proof.
  unfold scale. induction R as [|r R IH]; cbn [map value]; rewrite ?IH, ?line_mul_value; ring.
Qed.

Lemma mul_value P R a b : value (mul P R) a b = value P a b * value R a b.
Proof.
  induction P as [|p P IH]; [reflexivity|].
  cbn [mul]. rewrite add_value, scale_value. cbn [value line_value]. rewrite IH. ring.
Qed.

Lemma sub_value P R a b : value (sub P R) a b = value P a b - value R a b.
Proof. unfold sub. rewrite add_value, scale_value. cbn [line_value]. ring. Qed.

(* The polynomial in a with these coefficients. *)
Definition in_a (p : line) : polynomial := map (fun c => [c]) p.

Lemma in_a_value p a b : value (in_a p) a b = line_value p a.
Proof. unfold in_a. induction p as [|c p IH]; cbn [map value line_value]; rewrite ?IH; ring. Qed.

Fixpoint exchange (P : polynomial) : polynomial :=
  match P with [] => [] | p :: rest => add (in_a p) (scale [0; 1] (exchange rest)) end.

Lemma exchange_value P a b : value (exchange P) a b = value P b a.
Proof.
  induction P as [|p P IH]; [reflexivity|].
  cbn [exchange]. rewrite add_value, in_a_value, scale_value, IH. cbn [value line_value]. ring.
Qed.

(* p + (a + t) P, which is one step of Horner's rule for P(a + t, b). *)
Fixpoint horner (t p : line) (P : polynomial) : polynomial :=
  match P with [] => [p] | q :: rest => line_add p (line_mul t q) :: horner t q rest end.
Definition shift (t : line) (P : polynomial) : polynomial := fold_right (horner t) [] P.

Lemma horner_value t p P a b :
  value (horner t p P) a b = line_value p b + (a + line_value t b) * value P a b.
Proof.
  revert p. induction P as [|q P IH]; intros p; cbn [horner value];
    rewrite ?IH, ?line_add_value, ?line_mul_value; ring.
Qed.

Lemma shift_value t P a b : value (shift t P) a b = value P (a + line_value t b) b.
Proof.
  unfold shift. induction P as [|p P IH]; [reflexivity|].
  cbn [fold_right value]. now rewrite horner_value, IH.
Qed.

Definition is_zero (P : polynomial) : bool := forallb (forallb (Z.eqb 0)) P.

Lemma is_zero_value P a b : is_zero P = true -> value P a b = 0.
Proof.
  induction P as [|p P IH]; [reflexivity|].
  intros [zeros rest]%andb_prop. cbn [value]. rewrite (IH rest), Z.mul_0_r, Z.add_0_r.
  induction p as [|c p IHp]; [reflexivity|].
  apply andb_prop in zeros as [<-%Z.eqb_eq zeros]. cbn [line_value]. rewrite (IHp zeros). ring.
Qed.

End Polynomials.
