(** The designed rule is one of the admissible ones. *)

Module Admissible.
  Definition has_sign (restricted : restriction) (latency f : Q) : bool :=
    match restricted with
    | AnySign => true
    | Taxes => Qle_bool latency f
    | Rebates => Qle_bool f latency
    | NonNegative => Qle_bool 0 f
    end.

  Definition check_local (n : nat) (restricted : restriction) (bs : list basis) : bool :=
    forallb (fun b =>
      forallb (fun k => has_sign restricted (C b k / of_nat k) (F b k)) (seq 1 n)) bs.

  Theorem local n restricted bs :
    check_local n restricted bs = true -> Forall (obeys (Some n) (Local restricted)) bs.
  Proof.
    unfold check_local. rewrite forallb_forall, Forall_forall. intros checked b listed.
    specialize (checked b listed). rewrite forallb_forall in checked.
    destruct restricted; [exact I|..]; intros k is_load small;
      apply Qle_bool_iff, checked, in_seq; cbn in small; lia.
  Qed.

  Theorem fixed most restricted (f : Q -> Q) (toll : Q) : has_sign restricted 0 toll = true ->
    obeys most (Fixed restricted) {| system := f; user := fun k => f k / k + toll |}.
  Proof.
    intros signed. exists toll. split.
    - intros [|k] is_load _; [lia|reflexivity].
    - destruct restricted; [exact I|..]; now apply Qle_bool_iff.
  Qed.
End Admissible.
