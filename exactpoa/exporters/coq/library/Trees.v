(** Trees, which show that a polynomial P(a, b) is never negative at naturals a and b. *)

Module Trees.
Import Polynomials.
Local Open Scope Z_scope.

(* A variable takes the values 0..top, or with [None] all naturals. *)
Definition range := option Z.
Definition inside (r : range) (a : Z) : Prop :=
  0 <= a /\ match r with Some top => a <= top | None => True end.
Definition after (m : Z) (r : range) : range := option_map (fun top => top - m) r.

(* On 0..top, a positive multiple of P is a form in u = top - a and a, neither of which is
   negative. [form] reads a list of lines as such a form, and [to_form] finds the lines. *)
Fixpoint form (P : polynomial) (u a b : Z) : Z :=
  match P with
  | [] => 0
  | p :: rest => line_value p b * a ^ Z.of_nat (length rest) + u * form rest u a b
  end.
Fixpoint to_form (top factor : Z) (done P : polynomial) : polynomial :=
  match P with
  | [] => done
  | p :: rest => to_form top (top * factor) (horner [1] (line_mul [factor] p) done) rest
  end.

Lemma horner_length t p P : length (horner t p P) = S (length P).
Proof. revert p. induction P; intros p; cbn [horner length]; auto. Qed.

Lemma horner_form p P u a b :
  form (horner [1] p P) u a b = line_value p b * a ^ Z.of_nat (length P) + (u + a) * form P u a b.
Proof.
  revert p. induction P as [|q P IH]; intros p; cbn [horner form length]; [ring|].
  rewrite IH, horner_length, line_add_value, line_mul_value, Nat2Z.inj_succ.
  rewrite Z.pow_succ_r by apply Nat2Z.is_nonneg. cbn [line_value]. ring.
Qed.

Lemma to_form_value top a b P : forall factor done,
  top * form (to_form top factor done P) (top - a) a b =
  top ^ Z.of_nat (length P) *
    (top * form done (top - a) a b + factor * a ^ Z.of_nat (length done) * value P a b).
Proof.
  induction P as [|p P IH]; intros factor done; cbn [to_form length value].
  - change (top ^ Z.of_nat 0) with 1. ring.
  - rewrite IH, horner_form, horner_length, line_mul_value, !Nat2Z.inj_succ.
    rewrite !Z.pow_succ_r by apply Nat2Z.is_nonneg. cbn [line_value]. ring.
Qed.

(* Lines in b. If none of them is negative, then neither is P, for any a in the range. *)
Definition controls (r : range) (P : polynomial) : list line :=
  match r with
  | None => P
  | Some 0 => firstn 1 P
  | Some top => to_form top 1 [] P
  end.

Lemma first_line_value P b : value (firstn 1 P) 0 b = value P 0 b.
Proof. now destruct P. Qed.

Lemma controls_sound r P a b : inside r a ->
  Forall (fun p => 0 <= line_value p b) (controls r P) -> 0 <= value P a b.
Proof.
  intros [natural bounded] lines.
  assert (plain : forall R, Forall (fun p => 0 <= line_value p b) R -> 0 <= value R a b).
  { induction 1; cbn [value]; auto with zarith. }
  destruct r as [[|top|top]|]; cbn [controls] in lines; [| |lia|auto].
  - replace a with 0 in * by lia. rewrite <- first_line_value. auto.
  - assert (as_form : 0 <= Z.pos top * form (to_form (Z.pos top) 1 [] P) (Z.pos top - a) a b).
    { apply Z.mul_nonneg_nonneg; [easy|]. induction lines; cbn [form]; [easy|].
      apply Z.add_nonneg_nonneg; apply Z.mul_nonneg_nonneg; auto using Z.pow_nonneg. lia. }
    rewrite to_form_value in as_form.
    apply Z.mul_nonneg_cancel_l in as_form; [|apply Z.pow_pos_nonneg; lia].
    cbn [form length] in as_form. change (a ^ Z.of_nat 0) with 1 in as_form. lia.
Qed.

(* A longer list has closer controls, so the test at a leaf gives all lines the same length. *)
Fixpoint padding (P : polynomial) : line :=
  match P with [] => [] | p :: rest => line_add (map (fun _ => 0) p) (padding rest) end.

Lemma padding_value P b : line_value (padding P) b = 0.
Proof.
  induction P as [|p P IH]; [reflexivity|]. cbn [padding]. rewrite line_add_value, IH, Z.add_0_r.
  induction p as [|c p IHp]; cbn [map line_value]; rewrite ?IHp; ring.
Qed.

Definition is_leaf (ra rb : range) (P : polynomial) : bool :=
  let zeros := padding P in
  forallb (fun p => forallb (fun c => 0 <=? hd 0 c) (controls rb (in_a (line_add zeros p))))
    (controls ra P).

Lemma is_leaf_sound ra rb P a b :
  is_leaf ra rb P = true -> inside ra a -> inside rb b -> 0 <= value P a b.
Proof.
  intros passes a_inside b_inside.
  apply (controls_sound ra); [assumption|]. apply Forall_forall. intros p is_control.
  replace (line_value p b) with (value (in_a (line_add (padding P) p)) b 0)
    by now rewrite in_a_value, line_add_value, padding_value.
  apply (controls_sound rb); [assumption|]. apply Forall_forall. intros c is_corner.
  apply (proj1 (forallb_forall _ _) passes), forallb_forall with (x := c) in is_control;
    [|assumption].
  destruct c; cbn [hd line_value] in *; lia.
Qed.

Inductive tree :=
| Leaf
| A (m : Z) (low high : tree)   (* a < m, or a >= m *)
| Split (wide tall : tree)      (* a >= b, or a < b *)
| Square (u w gap : tree)       (* P = U b^2 + V b + W, and U, W, 4 U W - V^2 >= 0 *)
| Exchange (next : tree)        (* a and b change places *)
| AtZero (next : tree).         (* a can only be 0, and drops out *)

(* The same cut for b; and the cuts a = 0 or a >= 1, and b = 0 or b >= 1. *)
Definition B (m : Z) (low high : tree) : tree := Exchange (A m (Exchange low) (Exchange high)).
Definition A0 (zero high : tree) : tree := A 1 (AtZero zero) high.
Definition B0 (zero high : tree) : tree := Exchange (A0 (Exchange zero) (Exchange high)).

Definition coefficient_of_b (power : nat) (P : polynomial) : polynomial :=
  map (fun p => [nth power p 0]) P.

Fixpoint check (t : tree) (ra rb : range) (P : polynomial) : bool :=
  match t with
  | Leaf => is_leaf ra rb P
  | A m low high => check low (Some (m - 1)) rb P && check high (after m ra) rb (shift [m] P)
  | Split wide tall =>
      check wide None None (shift [0; 1] P) &&
      check tall None None (exchange (shift [1; 1] (exchange P)))
  | Square u w gap =>
      let U := coefficient_of_b 2 P in
      let V := coefficient_of_b 1 P in
      let W := coefficient_of_b 0 P in
      is_zero (sub P (add (scale [0; 0; 1] U) (add (scale [0; 1] V) W))) &&
      (check u ra rb U && check w ra rb W) &&
      check gap ra rb (sub (scale [4] (mul U W)) (mul V V))
  | Exchange next => check next rb ra (exchange P)
  | AtZero next => match ra with Some 0 => check next None rb (firstn 1 P) | _ => false end
  end.

Lemma square_nonneg u v w b :
  0 <= u -> 0 <= w -> 0 <= 4 * (u * w) - v * v -> 0 <= u * b * b + v * b + w.
Proof.
  intros u_sign w_sign gap. destruct (Z.eq_dec u 0) as [->|positive].
  - replace v with 0 by nia. lia.
  - apply (Z.mul_nonneg_cancel_l (4 * u)); [lia|].
    pose proof (Z.square_nonneg (2 * u * b + v)). lia.
Qed.

Theorem check_sound t : forall ra rb P a b,
  check t ra rb P = true -> inside ra a -> inside rb b -> 0 <= value P a b.
Proof.
  induction t as [|m low IHlow high IHhigh|wide IHwide tall IHtall|u IHu w IHw gap IHgap
                  |next IH|next IH];
    cbn [check]; intros ra rb P a b passes a_inside b_inside.
  - now apply (is_leaf_sound ra rb).
  - apply andb_prop in passes as [first second]. destruct (Z_lt_le_dec a m).
    + apply (IHlow _ _ _ _ _ first); [|assumption]. destruct a_inside. split; lia.
    + replace a with (a - m + line_value [m] b) by (cbn [line_value]; ring).
      rewrite <- shift_value. apply (IHhigh _ _ _ _ _ second); [|assumption].
      destruct a_inside, ra; split; cbn; lia.
  - apply andb_prop in passes as [first second].
    destruct a_inside as [? _], b_inside as [? _], (Z_le_gt_dec b a).
    + replace a with (a - b + line_value [0; 1] b) by (cbn [line_value]; ring).
      rewrite <- shift_value. apply (IHwide _ _ _ _ _ first); split; lia.
    + replace b with (b - a - 1 + line_value [1; 1] a) by (cbn [line_value]; ring).
      rewrite <- exchange_value, <- shift_value, <- exchange_value.
      apply (IHtall _ _ _ _ _ second); split; lia.
  - apply andb_prop in passes as [[quadratic [first second]%andb_prop]%andb_prop third].
    apply (is_zero_value _ a b) in quadratic.
    specialize (IHgap _ _ _ a b third a_inside b_inside).
    rewrite sub_value, !add_value, !scale_value in quadratic.
    rewrite sub_value, scale_value, !mul_value in IHgap. cbn [line_value] in *.
    rewrite Z.mul_0_r, Z.add_0_r in IHgap.
    pose proof (square_nonneg _ _ _ b (IHu _ _ _ a b first a_inside b_inside)
      (IHw _ _ _ a b second a_inside b_inside) IHgap). lia.
  - rewrite <- exchange_value. now apply (IH rb ra).
  - destruct ra as [[| |]|]; try discriminate.
    replace a with 0 by (destruct a_inside; lia). rewrite <- first_line_value.
    now apply (IH None rb).
Qed.

(* A polynomial in a alone needs no tree from outside. Cut off 1, 2, 4, ... values, and halve a
   bounded range. Nothing is proved about this search: [check] judges the tree that it finds. *)
Fixpoint search (depth : nat) (step : Z) (r : range) (P : polynomial) : tree :=
  match depth with
  | O => Leaf
  | S depth =>
      if (value P 0 0 <? 0) || is_leaf r None P then Leaf
      else
        let m := match r with Some top => (top + 1) / 2 | None => step end in
        A m (search depth step (Some (m - 1)) P) (search depth (2 * step) (after m r) (shift [m] P))
  end.

Definition proves (t : tree) (P : polynomial) : bool := check t None None P.
Definition never_negative (P : polynomial) : bool :=
  if is_leaf None None P then true else proves (search (100 * 100) 1 None P) P.

Lemma proves_sound t P a b : proves t P = true -> 0 <= value P (Z.of_nat a) (Z.of_nat b).
Proof. intros passes. apply (check_sound _ _ _ _ _ _ passes); split; lia. Qed.

Lemma never_negative_sound P a b :
  never_negative P = true -> 0 <= value P (Z.of_nat a) (Z.of_nat b).
Proof.
  unfold never_negative. destruct (is_leaf None None P) eqn:leaf.
  - intros _. exact (proves_sound Leaf P a b leaf).
  - apply proves_sound.
Qed.

End Trees.
