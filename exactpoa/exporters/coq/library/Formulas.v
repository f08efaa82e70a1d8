(* The functions of formulas that Coq's library lacks. Where a whole number is needed, the
   class only ever passes one. Lists start at k = 1; no load of the class is past a table. *)
Definition floor (x : Q) : Q := inject_Z (Qfloor x).
Definition ceil (x : Q) : Q := inject_Z (Qceiling x).
Definition power (x e : Q) : Q := x ^ Qfloor e.
Definition to_nat (x : Q) : nat := Z.to_nat (Qfloor x).
Fixpoint falling (x : Q) (j : nat) : Q :=  (* x (x - 1) ... (x - j + 1) *)
  match j with O => 1 | S i => (x - of_nat i) * falling x i end.
Definition factorial (x : Q) : Q := falling x (to_nat x).
Definition binomial (x j : Q) : Q := falling x (to_nat j) / factorial j.
Definition sum_from (first last : Q) (term : Q -> Q) : Q :=
  sum (to_nat (last - first + 1)) (fun i => term (first + of_nat i)).
Definition list_then (k : Q) (entries : list Q) (later : Q) : Q :=
  nth (to_nat k - 1) entries later.
Definition table (k : Q) (entries : list Q) : Q := list_then k entries 0.

(* A long decimal number, cut into groups of 50 digits, because Coq is slow to read it whole. *)
Definition digits (groups : list Z) : Z :=
  fold_left (fun high low => 10 ^ 50 * high + low)%Z groups 0%Z.
