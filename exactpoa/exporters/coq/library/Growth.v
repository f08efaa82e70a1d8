(** Limits of rational sequences, and how fast a sequence grows. *)

From Coq Require Qpower.

Module Growth.
  Definition eventually (P : nat -> Prop) : Prop := exists from, forall m, (from <= m)%nat -> P m.
  Definition tends (f : nat -> Q) (l : Q) : Prop :=
    forall eps, 0 < eps -> eventually (fun m => - eps <= f m - l <= eps).

  Lemma always (P : nat -> Prop) : (forall m, P m) -> eventually P.
  Proof. now exists O. Qed.

  Lemma from_both (P R T : nat -> Prop) :
    eventually P -> eventually R -> (forall m, P m -> R m -> T m) -> eventually T.
  Proof.
    intros [i for_P] [j for_R] step. exists (i + j)%nat. intros m late.
    apply step; [apply for_P|apply for_R]; lia.
  Qed.

  Lemma from_one (P T : nat -> Prop) : eventually P -> (forall m, P m -> T m) -> eventually T.
  Proof. intros late step. apply (from_both _ _ _ late late). auto. Qed.

  Lemma at_some_point P : eventually P -> exists m, P m.
  Proof. intros [m late]. exists m. auto. Qed.

  Lemma tends_later f g l l' :
    tends f l -> eventually (fun m => f m == g m) -> l == l' -> tends g l'.
  Proof.
    intros limit same equal eps positive. apply (from_both _ _ _ (limit eps positive) same).
    intros. lra.
  Qed.

  Lemma tends_same f g l l' : tends f l -> (forall m, f m == g m) -> l == l' -> tends g l'.
  Proof. intros limit same%always. now apply (tends_later f). Qed.

  Lemma tends_constant c : tends (fun _ => c) c.
  Proof. intros eps positive. apply always. intros. lra. Qed.

  Lemma tends_plus f g a b : tends f a -> tends g b -> tends (fun m => f m + g m) (a + b).
  Proof.
    intros to_a to_b eps positive. assert (half : 0 < (1 # 2) * eps) by lra.
    apply (from_both _ _ _ (to_a _ half) (to_b _ half)). intros. lra.
  Qed.

  Lemma small_enough K eps : 0 < K -> 0 < eps -> exists d, 0 < d /\ d <= 1 /\ K * d <= eps.
  Proof.
    intros. exists (eps / (K + eps)).
    assert (eps / (K + eps) * (K + eps) == eps) by (field; lra).
    assert (0 < eps / (K + eps)) by nra. repeat split; nra.
  Qed.

  Lemma product_within x y A B : - A <= x <= A -> - B <= y <= B -> - (A * B) <= x * y <= A * B.
  Proof. intros. split; nra. Qed.

  Lemma tends_times f g a b : tends f a -> tends g b -> tends (fun m => f m * g m) (a * b).
  Proof.
    intros to_a to_b eps positive.
    pose proof (proj1 (Qabs_Qle_condition a _) (Qle_refl _)) as size_a.
    pose proof (proj1 (Qabs_Qle_condition b _) (Qle_refl _)) as size_b.
    destruct (small_enough (Qabs a + Qabs b + 1) eps) as (d & d_positive & d_small & enough);
      [lra|lra|].
    apply (from_both _ _ _ (to_a _ d_positive) (to_b _ d_positive)). intros m near_a near_b.
    pose proof (product_within (f m) _ (Qabs a + 1) _ ltac:(lra) near_b).
    pose proof (product_within _ _ _ _ size_b near_a). lra.
  Qed.

  Lemma tends_scaled c f a : tends f a -> tends (fun m => c * f m) (c * a).
  Proof. apply tends_times, tends_constant. Qed.

  Lemma tends_inverse f a : 0 < a -> tends f a -> tends (fun m => / f m) (/ a).
  Proof.
    intros a_positive to_a eps positive. pose proof (Qinv_lt_0_compat _ a_positive) as inverse.
    destruct (small_enough (/ a) eps inverse positive) as (d & d_positive & d_small & enough).
    apply (from_one _ _ (to_a ((1 # 2) * a * d) ltac:(nra))). intros m near.
    assert (large : (1 # 2) * a <= f m) by nra.
    assert (one : / f m * f m == 1) by (field; lra).
    assert (0 < / f m) by (apply Qinv_lt_0_compat; lra).
    assert (relative : - d <= (a - f m) * / f m <= d).
    { assert (/ f m * a <= 2) by nra. split; nra. }
    setoid_replace (/ f m - / a) with (/ a * ((a - f m) * / f m)) by (field; lra).
    set (error := (a - f m) * / f m) in *. clear - relative enough inverse. split; nra.
  Qed.

  Lemma stays_positive f a : tends f a -> 0 < a -> eventually (fun m => 0 < f m).
  Proof.
    intros limit positive. apply (from_one _ _ (limit ((1 # 2) * a) ltac:(lra))). intros. lra.
  Qed.

  (* Growth is measured in powers of this number, which is never 0. *)
  Definition big (m : nat) : Q := of_nat (S m).

  Lemma big_positive m : 0 < big m.
  Proof. unfold big. rewrite of_nat_S. pose proof (of_nat_nonneg m). lra. Qed.

  Lemma big_power_positive m d : 0 < big m ^ d.
  Proof. apply Qpower.Qpower_0_lt, big_positive. Qed.

  Lemma big_power_add m d e : big m ^ (d + e) == big m ^ d * big m ^ e.
  Proof. apply Qpower.Qpower_plus. pose proof (big_positive m). lra. Qed.

  Lemma inverse_of_big : tends (fun m => / big m) 0.
  Proof.
    intros eps positive. exists (Z.to_nat (Qceiling (/ eps))). intros m late.
    assert (large : / eps <= big m).
    { apply (Qle_trans _ _ _ (Qle_ceiling _)). unfold big, of_nat. rewrite <- Zle_Qle. lia. }
    pose proof (big_positive m) as big_m. pose proof (Qinv_lt_0_compat _ big_m).
    split; [lra|]. setoid_replace (/ big m - 0) with (/ big m) by ring.
    apply Qle_shift_inv_r; [assumption|]. assert (eps * / eps == 1) by (field; lra). nra.
  Qed.

  Lemma negative_power d : (d < 0)%Z -> tends (fun m => big m ^ d) 0.
  Proof.
    destruct d as [| |e]; try easy. intros _. induction e as [|e IH] using Pos.peano_ind.
    - exact inverse_of_big.
    - apply (tends_same _ _ _ _ (tends_times _ _ _ _ IH inverse_of_big)); [|ring]. intros m.
      replace (Zneg (Pos.succ e)) with (Zneg e + -1)%Z by lia. now rewrite big_power_add.
  Qed.

  (* What is known of a sequence: it is 0 in the end, or over m^d it tends to u, or nothing. *)
  Inductive order := Zero | Like (u : Q) (d : Z) | Unknown.

  Definition grows (f : nat -> Q) (o : order) : Prop :=
    match o with
    | Zero => eventually (fun m => f m == 0)
    | Like u d => tends (fun m => f m * big m ^ (- d)) u
    | Unknown => True
    end.

  Lemma grows_later f g o : grows f o -> eventually (fun m => f m == g m) -> grows g o.
  Proof.
    destruct o as [|u d|]; cbn [grows]; intros known same; [| |exact I].
    - apply (from_both _ _ _ known same). intros. lra.
    - apply (tends_later _ _ _ _ known); [|reflexivity]. apply (from_one _ _ same). now intros m ->.
  Qed.

  (* The limit of f / m^top, if f grows no faster than m^top. *)
  Definition at_most (top : Z) (o : order) : bool :=
    match o with Zero => true | Like _ d => (d <=? top)%Z | Unknown => false end.
  Definition limit (top : Z) (o : order) : Q :=
    match o with Like u d => if (d =? top)%Z then u else 0 | _ => 0 end.

  Lemma limit_sound top f o :
    grows f o -> at_most top o = true -> tends (fun m => f m * big m ^ (- top)) (limit top o).
  Proof.
    destruct o as [|u d|]; cbn [grows at_most limit]; intros known slow; [| |discriminate].
    - apply (tends_later _ _ _ _ (tends_constant 0)); [|reflexivity].
      apply (from_one _ _ known). intros m ->. ring.
    - destruct (Z.eqb_spec d top) as [<-|lower]; [assumption|]. apply Z.leb_le in slow.
      apply (tends_same _ _ _ _ (tends_times _ _ _ _ known (negative_power (d - top) ltac:(lia))));
        [|ring].
      intros m. replace (- top)%Z with (- d + (d - top))%Z by lia. rewrite (big_power_add m (- d)).
      ring.
  Qed.

  Definition constant (c : Q) : order := if Qeq_bool c 0 then Zero else Like c 0.
  Definition plus (o p : order) : order :=
    match o, p with
    | Zero, other | other, Zero => other
    | Like _ d, Like _ e => let top := Z.max d e in Like (limit top o + limit top p) top
    | _, _ => Unknown
    end.
  Definition times (o p : order) : order :=
    match o, p with
    | Zero, _ | _, Zero => Zero
    | Like u d, Like v e => Like (u * v) (d + e)
    | _, _ => Unknown
    end.
  Definition inverse (o : order) : order :=
    match o with Like u d => if Qlt_bool 0 u then Like (/ u) (- d) else Unknown | _ => Unknown end.

  Lemma constant_grows c : grows (fun _ => c) (constant c).
  Proof.
    unfold constant. destruct (Qeq_bool c 0) eqn:zero.
    - apply always. intros _. now apply Qeq_bool_iff.
    - apply (tends_same _ _ _ _ (tends_constant c)); [|reflexivity]. intros m. cbn. ring.
  Qed.

  Lemma power_grows d : grows (fun m => big m ^ d) (Like 1 d).
  Proof.
    apply (tends_same _ _ _ _ (tends_constant 1)); [|reflexivity]. intros m.
    now rewrite <- big_power_add, Z.add_opp_diag_r.
  Qed.

  Lemma plus_grows f g o p : grows f o -> grows g p -> grows (fun m => f m + g m) (plus o p).
  Proof.
    intros for_f for_g. destruct o as [|u d|], p as [|v e|]; try exact I; cbn [plus].
    1, 2: apply (grows_later _ _ _ for_g), (from_one _ _ for_f); intros; lra.
    - apply (grows_later _ _ _ for_f), (from_one _ _ for_g). intros. lra.
    - apply (limit_sound (Z.max d e)) in for_f, for_g; [|apply Z.leb_le; lia..].
      apply (tends_same _ _ _ _ (tends_plus _ _ _ _ for_f for_g)); [intros; ring|reflexivity].
  Qed.

  Lemma times_grows f g o p : grows f o -> grows g p -> grows (fun m => f m * g m) (times o p).
  Proof.
    intros for_f for_g. destruct o as [|u d|]; [apply (from_one _ _ for_f); intros m ->; ring|..];
      (destruct p as [|v e|]; [apply (from_one _ _ for_g); intros m ->; ring|..]); try exact I.
    apply (tends_same _ _ _ _ (tends_times _ _ _ _ for_f for_g)); [|reflexivity].
    intros m. rewrite Z.opp_add_distr, big_power_add. ring.
  Qed.

  Lemma inverse_grows f o : grows f o -> grows (fun m => / f m) (inverse o).
  Proof.
    destruct o as [|u d|]; try easy. intros known. cbn [inverse].
    destruct (Qlt_bool 0 u) eqn:positive; [|exact I]. apply Qlt_bool_iff in positive.
    apply (tends_same _ _ _ _ (tends_inverse _ _ positive known)); [|reflexivity].
    intros m. now rewrite Qinv_mult_distr, (Qpower.Qpower_opp _ (- d)).
  Qed.

  Definition is_rising (o : order) : bool :=
    match o with Like u d => Qlt_bool 0 u && (0 <? d)%Z | _ => false end.

  Lemma rising_passes f o c : grows f o -> is_rising o = true -> eventually (fun m => c < f m).
  Proof.
    destruct o as [|u d|]; try discriminate.
    intros known [positive%Qlt_bool_iff rises%Z.ltb_lt]%andb_prop.
    pose proof (tends_scaled (- c) _ _ (negative_power (- d) ltac:(lia))) as vanishes.
    apply (from_one _ _ (stays_positive _ _ (tends_plus _ _ _ _ known vanishes) ltac:(lra))).
    intros m. pose proof (big_power_positive m (- d)). nra.
  Qed.
End Growth.
