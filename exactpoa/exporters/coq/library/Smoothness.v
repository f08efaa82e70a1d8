(** From rows to games: the smoothness argument.

    A row is a resource with x users in an equilibrium, y in another allocation, and z in both.
    Cost and welfare differ by the sign s. *)

Definition sign (K : class) : Q := match kind_of K with Cost => 1 | Welfare => -1 end.

(* What a resource adds to the users' values in all, if each user in turn deviates alone:
   y - z users join it, and x - z leave it. *)
Definition change (f : nat -> Q) (x y z : nat) : Q :=
  (of_nat y - of_nat z) * f (S x) - (of_nat x - of_nat z) * f x.

Definition slack (s lambda mu : Q) (c f : nat -> Q) (x y z : nat) : Q :=
  s * lambda * c y + (mu - s) * c x - s * change f x y z.

Definition rows_hold (s : Q) (most : option nat) (lambda mu : Q) (b : basis) : Prop :=
  forall x y z, (z <= x)%nat -> (z <= y)%nat -> within most (x + y - z) ->
    0 <= slack s lambda mu (C b) (F b) x y z.

Definition all_rows_hold (K : class) (lambda mu : Q) : Prop :=
  Forall (rows_hold (sign K) (max_users K) lambda mu) (bases K).

Lemma within_le most j k : within most k -> (j <= k)%nat -> within most j.
Proof. destruct most; cbn; [lia|trivial]. Qed.

(* The same for one user, who is on the resource before or after it deviates, or both. *)
Definition own_change (f : nat -> Q) (x : nat) (before after : bool) : Q :=
  match before, after with
  | false, true => f (S x)
  | true, false => - f x
  | _, _ => 0
  end.

Lemma sum_own_change f x n p q :
  sum n (fun i => own_change f x (p i) (q i)) ==
  let z := of_nat (count n (fun i => p i && q i)) in
  (of_nat (count n q) - z) * f (S x) - (of_nat (count n p) - z) * f x.
Proof.
  cbv zeta. induction n as [|n IH]; cbn [sum count]; [ring|].
  rewrite IH. destruct (p n), (q n); cbn [andb own_change]; rewrite ?of_nat_S; ring.
Qed.

Lemma count_after_joining n a i other r : (i < n)%nat -> other r = true ->
  count n (fun j => deviate a i other j r) =
  if a i r then count n (fun j => a j r) else S (count n (fun j => a j r)).
Proof.
  intros is_user joins. induction n as [|n IH]; [lia|].
  cbn [count]. unfold deviate at 1. destruct (Nat.eqb_spec n i) as [->|differs].
  - rewrite joins, (count_eq i _ (fun j => a j r)); [now destruct (a i r)|].
    intros j earlier. unfold deviate. destruct (Nat.eqb_spec j i); [lia|reflexivity].
  - rewrite IH by lia. now destruct (a n r), (a i r).
Qed.

Section OneGame.
  Variables (K : class) (G : game).

  (* What user i loses by deviating. *)
  Definition loss (a : allocation) (i : nat) (other : action) : Q :=
    sign K * sum (resources G)
      (fun r => own_change (combined K G F r) (load G a r) (a i r) (other r)).

  Lemma loss_is_difference a i other : (i < users G)%nat ->
    loss a i other == sign K * (user_value K G (deviate a i other) i - user_value K G a i).
  Proof.
    intros is_user. unfold loss, user_value. rewrite <- sum_sub.
    apply Qmult_comp; [reflexivity|]. apply sum_eq. intros r _.
    unfold deviate at 1. rewrite Nat.eqb_refl. unfold load.
    destruct (other r) eqn:joins; [rewrite count_after_joining by assumption|];
      destruct (a i r); cbn [own_change]; ring.
  Qed.

  Lemma nash_by_losses a : nash K G a <->
    feasible G a /\ forall i other, (i < users G)%nat -> allowed G i other -> 0 <= loss a i other.
  Proof.
    split; intros [is_feasible stable]; (split; [assumption|]); intros i other is_user may;
      specialize (stable i other is_user may);
      pose proof (loss_is_difference a i other is_user) as difference;
      unfold sign in difference; destruct (kind_of K); lra.
  Qed.

  Definition overlap (a o : allocation) (r : nat) : nat :=
    count (users G) (fun i => a i r && o i r).

  (* Add up the Nash conditions of all users, and sort the terms by resource. *)
  Lemma total_loss a o : nash K G a -> feasible G o ->
    0 <= sign K * sum (resources G)
      (fun r => change (combined K G F r) (load G a r) (load G o r) (overlap a o r)).
  Proof.
    intros [_ stable]%nash_by_losses may.
    apply Qle_trans with (sum (users G) (fun i => loss a i (o i))).
    - apply sum_of_nonneg. auto.
    - unfold loss. rewrite sum_scale, sum_exchange. apply Qle_lteq. right.
      apply Qmult_comp; [reflexivity|]. apply sum_eq. intros r _. apply sum_own_change.
  Qed.

  Lemma slack_is_linear s lambda mu r x y z :
    slack s lambda mu (combined K G C r) (combined K G F r) x y z ==
    sum (length (bases K))
      (fun j => weight G r j * slack s lambda mu (C (basis_at K j)) (F (basis_at K j)) x y z).
  Proof.
    unfold slack, change, combined. induction (length (bases K)) as [|m IH]; cbn [sum].
    - ring.
    - rewrite <- IH. ring.
  Qed.

  Theorem smoothness lambda mu a o :
    all_rows_hold K lambda mu -> in_class K G -> nash K G a -> feasible G o ->
    0 <= sign K * lambda * system_value K G o + (mu - sign K) * system_value K G a.
  Proof.
    intros rows [few_users weights] is_nash may.
    assert (total : 0 <= sum (resources G) (fun r =>
      slack (sign K) lambda mu (combined K G C r) (combined K G F r)
        (load G a r) (load G o r) (overlap a o r))).
    { apply sum_of_nonneg. intros r _. rewrite slack_is_linear.
      apply sum_of_nonneg. intros j is_basis. apply Qmult_le_0_compat; [apply weights|].
      destruct (count_overlap (users G) (fun i => a i r) (fun i => o i r)) as (zx & zy & fits).
      apply (proj1 (Forall_nth _ _) rows j _ is_basis); [exact zx|exact zy|].
      exact (within_le _ _ _ few_users fits). }
    unfold slack in total. rewrite sum_sub, sum_add, !sum_scale in total.
    pose proof (total_loss a o is_nash may). unfold system_value. lra.
  Qed.
End OneGame.

(* p is lambda / (1 - mu) for cost, and (1 + mu) / lambda for welfare. *)
Definition pair_gives (K : class) (lambda mu p : Q) : bool :=
  match kind_of K with
  | Cost => Qlt_bool mu 1 && Qeq_bool (p * (1 - mu)) lambda
  | Welfare => Qlt_bool 0 lambda && Qeq_bool (p * lambda) (1 + mu)
  end.

Theorem upper_bound_from_rows K lambda mu p :
  all_rows_hold K lambda mu -> pair_gives K lambda mu p = true -> poa_at_most K p.
Proof.
  intros rows gives G a o member is_nash may.
  pose proof (smoothness K G lambda mu a o rows member is_nash may) as smooth.
  unfold pair_gives, sign, numerator, denominator in *.
  destruct (kind_of K); apply andb_prop in gives as [positive%Qlt_bool_iff value%Qeq_bool_iff].
  - apply (Qmult_le_l _ _ (1 - mu)); [lra|]. rewrite <- value in smooth. lra.
  - apply (Qmult_le_l _ _ lambda); [lra|].
    setoid_replace mu with (p * lambda - 1) in smooth by lra. lra.
Qed.
