(** Tails: past the load [start], a formula in k is a quotient of polynomials.

    The quotient is written in the variable a, with k = a + start + 1. *)

Module Tails.
Import Polynomials Quotients.

Definition has_tail (start : nat) (f : nat -> Q) (R : quotient) : Prop :=
  forall a b, gives R a b (f (a + S start)%nat).

(* Equal arguments give equal values, however the arguments are written. *)
Definition respects (g : Q -> Q) : Prop := forall u v, u == v -> g u == g v.

Lemma floor_respects : respects floor.
Proof. intros u v same. unfold floor. now rewrite (Qfloor_comp _ _ same). Qed.

Lemma ceil_respects : respects ceil.
Proof. intros u v same. unfold ceil. now rewrite (Qceiling_comp _ _ same). Qed.

Lemma power_respects x : respects (power x).
Proof. intros u v same. unfold power. now rewrite (Qfloor_comp _ _ same). Qed.

Lemma factorial_respects : respects factorial.
Proof.
  intros u v same. unfold factorial, to_nat. rewrite (Qfloor_comp _ _ same).
  induction (Z.to_nat _) as [|j IH]; cbn [falling]; [reflexivity|now rewrite IH, same].
Qed.

Lemma binomial_respects x : respects (binomial x).
Proof.
  intros u v same. unfold binomial, to_nat.
  now rewrite (Qfloor_comp _ _ same), (factorial_respects _ _ same).
Qed.

Lemma sum_respects first term : respects (fun last => sum_from first last term).
Proof.
  intros u v same. unfold sum_from, to_nat. now rewrite (Qfloor_comp _ (v - first + 1)) by lra.
Qed.

(* How a function is put together. Coq checks this against the function's definition. *)
Inductive parts : (Q -> Q) -> Type :=
| Load : parts (fun k => k)
| Constant c : parts (fun _ => c)
| Plus u v : parts u -> parts v -> parts (fun k => u k + v k)
| Times u v : parts u -> parts v -> parts (fun k => u k * v k)
| Opposite u : parts u -> parts (fun k => - u k)
| Inverse u : parts u -> parts (fun k => / u k)
| Power u e : parts u -> parts (fun k => u k ^ Zpos e)
| Min u v : parts u -> parts v -> parts (fun k => Qmin (u k) (v k))
| Max u v : parts u -> parts v -> parts (fun k => Qmax (u k) (v k))
| Abs u : parts u -> parts (fun k => Qabs (u k))
| Listed entries n u : (forall k, length (entries k) = n) -> parts u ->
    parts (fun k => list_then k (entries k) (u k))
| Settled g u : respects g -> parts u -> parts (fun k => g (u k)).  (* u must end in a constant *)

Definition WholePower u e (p : parts u) : parts (fun k => u k ^ e) :=
  match e with Z0 => Constant 1 | Zpos e => Power u e p | Zneg e => Inverse _ (Power u e p) end.
Fixpoint Falling u n (p : parts u) : parts (fun k => falling (u k) n) :=
  match n with
  | O => Constant 1
  | S i => Times _ _ (Plus u _ p (Constant (- of_nat i))) (Falling u i p)
  end.
Fixpoint Sum term n (p : forall i, parts (fun k => term k i)) : parts (fun k => sum n (term k)) :=
  match n with O => Constant 0 | S i => Plus _ _ (Sum term i p) (p i) end.

(* Solves a goal [parts (fun k => ...)]. A power, a binomial or a sum may have k in one argument
   only, and that is not the first index of a sum. *)
Ltac take_apart :=
  cbv beta;
  lazymatch goal with
  | |- parts (fun _ => ?c) => exact (Constant c)
  | |- parts (fun k => k) => exact Load
  | |- parts (fun k => @?u k + @?v k) => refine (Plus u v _ _); take_apart
  | |- parts (fun k => @?u k - @?v k) => refine (Plus u _ _ (Opposite v _)); take_apart
  | |- parts (fun k => @?u k * @?v k) => refine (Times u v _ _); take_apart
  | |- parts (fun k => @?u k / @?v k) => refine (Times u _ _ (Inverse v _)); take_apart
  | |- parts (fun k => - @?u k) => refine (Opposite u _); take_apart
  | |- parts (fun k => / @?u k) => refine (Inverse u _); take_apart
  | |- parts (fun k => (@?u k) ^ ?e) => refine (WholePower u e _); take_apart
  | |- parts (fun k => Qmin (@?u k) (@?v k)) => refine (Min u v _ _); take_apart
  | |- parts (fun k => Qmax (@?u k) (@?v k)) => refine (Max u v _ _); take_apart
  | |- parts (fun k => Qabs (@?u k)) => refine (Abs u _); take_apart
  | |- parts (fun k => list_then k (@?entries k) (@?u k)) =>
      let n := eval cbv [length] in (length (entries 0)) in
      refine (Listed entries n u (fun _ => eq_refl) _); take_apart
  | |- parts (fun k => floor (@?u k)) => refine (Settled floor u floor_respects _); take_apart
  | |- parts (fun k => ceil (@?u k)) => refine (Settled ceil u ceil_respects _); take_apart
  | |- parts (fun k => factorial (@?u k)) => refine (Settled _ u factorial_respects _); take_apart
  | |- parts (fun k => power (@?u k) (@?v k)) =>
      lazymatch v with
      | fun _ => ?e => refine (WholePower u (Qfloor e) _)
      | _ => refine (Settled _ v (power_respects (u 0)) _)
      end; take_apart
  | |- parts (fun k => binomial (@?u k) (@?v k)) =>
      lazymatch v with
      | fun _ => ?j => refine (Times _ _ (Falling u (to_nat j) _) (Constant (/ factorial j)))
      | _ => refine (Settled _ v (binomial_respects (u 0)) _)
      end; take_apart
  | |- parts (fun k => sum_from ?first (@?v k) (@?term k)) =>
      lazymatch v with
      | fun _ => ?last =>
          refine (Sum (fun k i => term k (first + of_nat i)) (to_nat (last - first + 1)) _); intro
      | _ => refine (Settled _ v (sum_respects first (term 0)) _)
      end; take_apart
  | |- parts (fun k => ?name k) => change (parts name); take_apart
  | |- parts ?name => let body := eval red in name in change (parts body); take_apart
  end.

Definition load_tail (start : nat) : quotient :=
  {| above := in_a [Z.of_nat (S start); 1%Z]; below := [[1%Z]] |}.

Lemma load_has_tail start : has_tail start of_nat (load_tail start).
Proof.
  intros a b. unfold gives. cbn [load_tail above below]. rewrite number_at. split; [reflexivity|].
  rewrite Qmult_1_r. apply inject_Z_injective. rewrite in_a_value. cbn [line_value]. lia.
Qed.

(* Each step below fails, with [None], unless one choice is right at every load past the start. *)
Definition flipped (R : quotient) : option quotient :=
  if is_positive (above R) then Some {| above := below R; below := above R |} else None.
Definition inverse (R : quotient) : option quotient :=
  match flipped R with Some T => Some T | None => option_map opposite (flipped (opposite R)) end.
Definition by_order (R T if_less if_greater : quotient) : option quotient :=
  if is_nonneg (minus T R) then Some if_less
  else if is_nonneg (minus R T) then Some if_greater else None.
Definition settled (g : Q -> Q) (R : quotient) : option quotient :=
  let c := Qred (value_at (above R) 0 0 / value_at (below R) 0 0) in
  if is_zero (above (minus R (constant c))) then Some (constant (Qred (g c))) else None.

Local Notation "'let?' R := first 'in' rest" :=
  (match first with Some R => rest | None => None end) (at level 200, R name).

Fixpoint tail (start : nat) {f} (p : parts f) : option quotient :=
  match p with
  | Load => Some (load_tail start)
  | Constant c => Some (constant c)
  | Plus _ _ p q => let? R := tail start p in let? T := tail start q in Some (plus R T)
  | Times _ _ p q => let? R := tail start p in let? T := tail start q in Some (times R T)
  | Opposite _ p => let? R := tail start p in Some (opposite R)
  | Inverse _ p => let? R := tail start p in inverse R
  | Power _ e p => let? R := tail start p in Some (pow_pos times R e)
  | Min _ _ p q => let? R := tail start p in let? T := tail start q in by_order R T R T
  | Max _ _ p q => let? R := tail start p in let? T := tail start q in by_order R T T R
  | Abs _ p => let? R := tail start p in by_order R (constant 0) (opposite R) R
  | Listed _ n _ _ p => if (n <=? start)%nat then tail start p else None
  | Settled g _ _ p => let? R := tail start p in settled g R
  end.

Section Steps.
  Variables a b : nat.

  Definition right_if_found (found : option quotient) (v : Q) : Prop :=
    match found with Some R => gives R a b v | None => True end.

  Lemma step_right first rest u v : right_if_found first u ->
    (forall R, gives R a b u -> right_if_found (rest R) v) ->
    right_if_found (let? R := first in rest R) v.
  Proof. destruct first; cbn; auto. Qed.

  Lemma flipped_right R v : gives R a b v -> right_if_found (flipped R) (/ v).
  Proof.
    intros [_ equal]. unfold flipped. destruct (is_positive (above R)) eqn:positive; [|exact I].
    apply (is_positive_sound a b) in positive. split; [assumption|].
    cbn [above below]. rewrite <- equal in *. field. intros zero. rewrite zero in positive. lra.
  Qed.

  Lemma inverse_right R v : gives R a b v -> right_if_found (inverse R) (/ v).
  Proof.
    intros given. pose proof (flipped_right _ _ given) as direct.
    pose proof (flipped_right _ _ (opposite_gives _ _ _ _ given)) as mirrored.
    unfold inverse. destruct (flipped R); [assumption|]. destruct (flipped _); [|exact I].
    apply (gives_same _ _ _ _ _ (opposite_gives _ _ _ _ mirrored)). now destruct v as [[| |] ?].
  Qed.

  Lemma by_order_right R T L G u v l g w :
    gives R a b u -> gives T a b v -> gives L a b l -> gives G a b g ->
    (u <= v -> w == l) -> (v <= u -> w == g) -> right_if_found (by_order R T L G) w.
  Proof.
    intros for_u for_v for_l for_g less greater. unfold by_order.
    destruct (is_nonneg (minus T R)) eqn:up; [|destruct (is_nonneg (minus R T)) eqn:down; [|easy]].
    - apply (gives_same _ _ _ _ _ for_l). symmetry. apply less, Qle_minus_iff.
      exact (is_nonneg_sound _ _ _ _ (minus_gives _ _ _ _ _ _ for_v for_u) up).
    - apply (gives_same _ _ _ _ _ for_g). symmetry. apply greater, Qle_minus_iff.
      exact (is_nonneg_sound _ _ _ _ (minus_gives _ _ _ _ _ _ for_u for_v) down).
  Qed.

  Lemma settled_right g R v : respects g -> gives R a b v -> right_if_found (settled g R) (g v).
  Proof.
    intros respectful given. unfold settled.
    generalize (Qred (value_at (above R) 0 0 / value_at (below R) 0 0)). intros c.
    destruct (is_zero _) eqn:zero; [|exact I].
    apply (gives_same _ _ _ _ _ (constant_gives _ _ _)). rewrite Qred_correct. apply respectful.
    destruct (minus_gives _ _ _ _ _ _ given (constant_gives a b c)) as [positive equal].
    rewrite (zero_at _ a b zero) in equal. apply Qmult_integral in equal. lra.
  Qed.

  Theorem tail_right start f (p : parts f) :
    right_if_found (tail start p) (f (of_nat (a + S start))).
  Proof.
    induction p as [| |? ? ? IH ? IH'|? ? ? IH ? IH'|? ? IH|? ? IH|? e ? IH
                    |? ? ? IH ? IH'|? ? ? IH ? IH'|? ? IH|entries n ? count ? IH|g ? ? ? IH];
      cbn [tail];
      try (apply (step_right _ _ _ _ IH); intros R for_R);
      try (apply (step_right _ _ _ _ IH'); intros T for_T).
    - apply load_has_tail.
    - apply constant_gives.
    - now apply plus_gives.
    - now apply times_gives.
    - now apply opposite_gives.
    - now apply inverse_right.
    - cbn [right_if_found Qpower]. unfold Qpower_positive.
      induction e; cbn [pow_pos]; auto using times_gives.
    - apply (by_order_right _ _ _ _ _ _ _ _ _ for_R for_T for_R for_T);
        [apply Q.min_l|apply Q.min_r].
    - apply (by_order_right _ _ _ _ _ _ _ _ _ for_R for_T for_T for_R);
        [apply Q.max_r|apply Q.max_l].
    - apply (by_order_right _ _ _ _ _ _ _ _ _ for_R (constant_gives _ _ 0)
        (opposite_gives _ _ _ _ for_R) for_R); [apply Qabs_neg|apply Qabs_pos].
    - destruct (Nat.leb_spec n start); [|exact I]. unfold list_then.
      rewrite nth_overflow; [assumption|].
      rewrite count. unfold to_nat, of_nat. rewrite Qfloor_Z. lia.
    - now apply settled_right.
  Qed.
End Steps.

(* A tail in lowest terms, by the coefficients in k of its numerator and its denominator. *)
Definition stated (start : nat) (coefficients : line * line) : quotient :=
  changed (shift [Z.of_nat (S start)])
    {| above := in_a (fst coefficients); below := in_a (snd coefficients) |}.

Definition ends_in (start : nat) {f} (p : parts f) (T : quotient) : bool :=
  match tail start p with
  | Some R =>
      is_positive (below T) && is_zero (sub (mul (above R) (below T)) (mul (above T) (below R)))
  | None => false
  end.

Theorem ends_in_sound start f (p : parts f) T :
  ends_in start p T = true -> has_tail start (fun k => f (of_nat k)) T.
Proof.
  unfold ends_in. intros passes a b. pose proof (tail_right a b start f p) as found.
  destruct (tail start p) as [R|]; [|discriminate]. destruct found as [R_positive R_value].
  apply andb_prop in passes as [T_positive same]. split; [now apply is_positive_sound|].
  apply (zero_at _ a b) in same. rewrite sub_at, !mul_at, <- R_value in same.
  apply (Qmult_inj_r _ _ (value_at (below R) a b)); lra.
Qed.

(* The sign of a formula at every load: one by one up to the start, and then by its tail. *)
Definition always_nonneg (start : nat) {f} (p : parts f) : bool :=
  forallb (fun k => Qle_bool 0 (f (of_nat k))) (seq 1 start) &&
  match tail start p with Some R => is_nonneg R | None => false end.

Theorem always_nonneg_sound start f (p : parts f) :
  always_nonneg start p = true -> forall k, (1 <= k)%nat -> 0 <= f (of_nat k).
Proof.
  intros [early late]%andb_prop k is_load. destruct (le_lt_dec k start).
  - apply Qle_bool_iff, (proj1 (forallb_forall _ _) early), in_seq. lia.
  - pose proof (tail_right (k - S start) 0 start f p) as found.
    rewrite Nat.sub_add in found by assumption.
    destruct (tail start p); [|discriminate]. exact (is_nonneg_sound _ _ _ _ found late).
Qed.

Theorem always_le start u v (p : parts u) (q : parts v) :
  always_nonneg start (Plus _ _ q (Opposite _ p)) = true ->
  forall k, (1 <= k)%nat -> u (of_nat k) <= v (of_nat k).
Proof.
  intros passes k is_load. apply Qle_minus_iff.
  exact (always_nonneg_sound _ _ _ passes k is_load).
Qed.

End Tails.
