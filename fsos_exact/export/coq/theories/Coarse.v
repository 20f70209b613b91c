(* Facts in which the variable i occurs only through its nth power are facts about a new variable
   j. The new series is guessed, and then checked by putting that power back. *)
Definition shrunk K i j n (f : fact) : fact :=
  let q := total (fun t => match extract i (fst t) with
                           | Some (e, m) => mul K [(m, snd t)] (power K (variable j) (e / Zpos n))
                           | None => [t]
                           end) (snd f) in
  if equal (replaced K j (power K (variable i) (Zpos n)) q) (snd f) then (fst f, q) else f.
Definition power_facts i j n (K : kinds) (G : facts) : option facts :=
  let p := power K (variable i) (Zpos n) in
  if free_of j p && match K j with
                    | Circle => equal (mul K (conjugate K p) p) (constant one)
                    | Cyclic d => equal (power K p (Zpos d)) (constant one)
                    | Line => false
                    end
  then Some (map (fun f => (fst f, shrunk K i j n (snd f)))
                 (filter (fun f => free_of j (snd (snd f))) G))
  else None.
Lemma power_facts_ok i j n : satisfiable j (power_facts i j n).
Proof.
  intros K G u new U M; unfold power_facts, shrunk; generalize (power K (variable i) (Zpos n)); intros p.
  destruct (_ && _) eqn:E; [intros [= <-] | discriminate]; apply andb_prop in E as [F E].
  exists (eval u p); split.
  - destruct (K j); [discriminate | ..]; apply (equal_ok u) in E; rewrite constant_ok, one_ok in E.
    + rewrite mul_ok, conjugate_ok, conj_times in E by easy; now injection E.
    + now rewrite power_ok in E.
  - intros V; apply Forall_map; unfold meets in M; rewrite Forall_forall in *.
    intros [k [r q]] [I%M H]%filter_In; unfold holds in I; cbn [fst snd] in *.
    rewrite <- (free_of_ok u j (eval u p) _ H) in I.
    destruct (equal (replaced _ _ _ _) _) eqn:R; [claim | exact I].
    now rewrite <- (equal_ok _ _ _ R), replaced_ok in I by (now rewrite ?update_here, ?free_of_ok).
Qed.
Definition coarsen i j n next := Build_refutation _ (fresh_ok _ _ (power_facts_ok i j n) next).
