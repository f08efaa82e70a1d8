(* A rule gives each basis its F. A local rule is free at each load, and a fixed rule adds one
   toll to the latency C(k)/k. A class is a design for the given system functions if it has
   exactly these, and user functions that the rules admit. Their values are rational. *)
Inductive restriction := AnySign | Taxes | Rebates | NonNegative.
Inductive rules := Local (sign : restriction) | Fixed (sign : restriction).

Definition obeys (most : option nat) (admitted : rules) (b : basis) : Prop :=
  let at_every_load (P : nat -> Prop) := forall k, (1 <= k)%nat -> within most k -> P k in
  match admitted with
  | Local AnySign => True
  | Local Taxes => at_every_load (fun k => C b k / of_nat k <= F b k)
  | Local Rebates => at_every_load (fun k => F b k <= C b k / of_nat k)
  | Local NonNegative => at_every_load (fun k => 0 <= F b k)
  | Fixed sign => exists toll, at_every_load (fun k => F b k == C b k / of_nat k + toll) /\
      match sign with AnySign => True | Rebates => toll <= 0 | _ => 0 <= toll end
  end.

Definition is_design (sort : kind) (most : option nat) (systems : list (Q -> Q))
    (admitted : rules) (K : class) : Prop :=
  kind_of K = sort /\ max_users K = most /\ map system (bases K) = systems /\
  Forall (obeys most admitted) (bases K).
