(** Every row of a class with at most n users, by computation.

    Sums of fractions are slow, so the terms of the slack are multiplied by a number D > 0 and
    rounded down. That is sound for every D, and loses nothing if D is a common denominator. *)

Module FiniteRows.
  (* c v, rounded down. The first case saves a long division of the product. *)
  Definition floor_times (c : Z) (v : Q) : Z :=
    let (quotient, rest) := Z.div_eucl c (Zpos (Qden v)) in
    if (rest =? 0)%Z then (Qnum v * quotient)%Z else Qfloor (v * inject_Z c).

  Lemma floor_times_le c v : inject_Z (floor_times c v) <= v * inject_Z c.
  Proof.
    unfold floor_times. pose proof (Z.div_eucl_eq c (Zpos (Qden v)) ltac:(lia)) as division.
    destruct (Z.div_eucl c (Zpos (Qden v))) as [quotient rest].
    destruct (Z.eqb_spec rest 0); [|apply Qfloor_le].
    subst c rest. unfold Qle. cbn [Qnum Qden Qmult inject_Z]. lia.
  Qed.

  (* The slack is linear in z, so one end of its range is the worst. *)
  Definition worst_end (n x y : Z) (falls : bool) : Z :=
    if falls then Z.min x y else Z.max 0 (x + y - n).
  Definition whole_slack (at_x leave join x y z at_y : Z) : Z :=
    at_y + at_x + (x - z) * leave + (y - z) * join.

  Lemma worst_end_is_worst n at_x leave join x y z at_y :
    (0 <= z -> z <= x -> z <= y -> x + y - z <= n ->
     whole_slack at_x leave join x y (worst_end n x y (0 <=? leave + join)) at_y <=
     whole_slack at_x leave join x y z at_y)%Z.
  Proof.
    intros. unfold whole_slack, worst_end. destruct (Z.leb_spec 0 (leave + join)).
    - assert (z <= Z.min x y)%Z by lia. nia.
    - assert (Z.max 0 (x + y - n) <= z)%Z by lia. nia.
  Qed.

  (* L and M are D s lambda and D (mu - s), and sD is s D. *)
  Definition check_loads (n : nat) (L M sD : Z) (b : basis) : bool :=
    let loads := seq 0 (S n) in
    let column := map (fun y => (Z.of_nat y, floor_times L (C b y))) loads in
    let most := Z.of_nat n in
    forallb (fun load =>
      let x := Z.of_nat load in
      let at_x := floor_times M (C b load) in
      let leave := floor_times sD (F b load) in
      let join := floor_times (- sD) (F b (S load)) in
      let falls := (0 <=? leave + join)%Z in
      forallb (fun '(y, at_y) =>
        (0 <=? whole_slack at_x leave join x y (worst_end most x y falls) at_y)%Z) column) loads.

  Definition check_basis (n : nat) (s lambda mu : Q) (b : basis) (scale : positive) : bool :=
    let D := inject_Z (Zpos scale) in
    let L := floor_times (Zpos scale) (s * lambda) in
    let M := floor_times (Zpos scale) (mu - s) in
    let sD := floor_times (Zpos scale) s in
    Qeq_bool (inject_Z L) (s * lambda * D) && Qeq_bool (inject_Z M) ((mu - s) * D) &&
    Qeq_bool (inject_Z sD) (s * D) && check_loads n L M sD b.

  Lemma check_basis_sound n s lambda mu b scale :
    check_basis n s lambda mu b scale = true -> rows_hold s (Some n) lambda mu b.
  Proof.
    unfold check_basis. cbv zeta.
    generalize (floor_times (Zpos scale) (s * lambda)) as L,
      (floor_times (Zpos scale) (mu - s)) as M, (floor_times (Zpos scale) s) as sD.
    intros L M sD. rewrite !andb_true_iff, !Qeq_bool_iff.
    intros [[[is_L is_M] is_sD] checked] x y z zx zy fits. cbn [within] in fits.
    unfold check_loads in checked. cbv zeta in checked.
    rewrite forallb_forall in checked. specialize (checked x ltac:(apply in_seq; lia)).
    rewrite forallb_forall in checked.
    specialize (checked _ (in_map _ _ y ltac:(apply (in_seq (S n) 0); lia))).
    apply Z.leb_le in checked.
    assert (whole : (0 <= whole_slack (floor_times M (C b x)) (floor_times sD (F b x))
      (floor_times (- sD) (F b (S x))) (Z.of_nat x) (Z.of_nat y) (Z.of_nat z)
      (floor_times L (C b y)))%Z).
    { apply (Z.le_trans _ _ _ checked), worst_end_is_worst; lia. }
    clear checked.
    unfold whole_slack, Z.sub in whole.
    rewrite Zle_Qle, !inject_Z_plus, !inject_Z_mult, !inject_Z_plus, !inject_Z_opp in whole.
    fold (of_nat x) (of_nat y) (of_nat z) in whole. change (inject_Z 0) with 0 in whole.
    pose proof (floor_times_le L (C b y)) as at_y. rewrite is_L in at_y.
    pose proof (floor_times_le M (C b x)) as at_x. rewrite is_M in at_x.
    pose proof (floor_times_le sD (F b x)) as leave. rewrite is_sD in leave.
    pose proof (floor_times_le (- sD) (F b (S x))) as join. rewrite inject_Z_opp, is_sD in join.
    apply of_nat_le in zx, zy.
    apply (Qmult_le_compat_r _ _ (of_nat x - of_nat z)) in leave; [|lra].
    apply (Qmult_le_compat_r _ _ (of_nat y - of_nat z)) in join; [|lra].
    apply (Qmult_le_r _ _ (inject_Z (Zpos scale))); [reflexivity|].
    unfold slack, change. lra.
  Qed.

  (* There is one scale D for each basis. *)
  Fixpoint check_bases n s lambda mu (bs : list basis) (scales : list positive) : bool :=
    match bs, scales with
    | [], _ => true
    | b :: bs, scale :: scales =>
        check_basis n s lambda mu b scale && check_bases n s lambda mu bs scales
    | _, [] => false
    end.

  Definition check (K : class) (lambda mu : Q) (scales : list positive) : bool :=
    match max_users K with
    | Some n => check_bases n (sign K) lambda mu (bases K) scales
    | None => false
    end.

  Theorem sound K lambda mu scales : check K lambda mu scales = true -> all_rows_hold K lambda mu.
  Proof.
    unfold check, all_rows_hold. destruct (max_users K) as [n|]; [|discriminate].
    revert scales. induction (bases K) as [|b bs IH]; [constructor|].
    intros [|scale scales]; [discriminate|]. cbn [check_bases]. intros [first rest]%andb_prop.
    constructor; [exact (check_basis_sound _ _ _ _ _ _ first)|exact (IH _ rest)].
  Qed.
End FiniteRows.
