(* Enclosures of cis t in fixed point: cis t is near (1 + i t / 2^precision)^(2^precision). *)
Definition whole (z : bigZ) : R := IZR (BigZ.to_Z z).
Definition steps : bigZ := BigZ.of_Z (2 ^ Z.of_nat precision).
Definition grid : bigZ := BigZ.mul steps steps.
Lemma whole_add a b : whole (a + b) = whole a + whole b.
Proof. unfold whole; now rewrite BigZ.spec_add, plus_IZR. Qed.
Lemma whole_sub a b : whole (a - b) = whole a - whole b.
Proof. unfold whole; now rewrite BigZ.spec_sub, minus_IZR. Qed.
Lemma whole_mul a b : whole (a * b) = whole a * whole b.
Proof. unfold whole; now rewrite BigZ.spec_mul, mult_IZR. Qed.
Lemma whole_of z : whole (BigZ.of_Z z) = IZR z.
Proof. unfold whole; now rewrite BigZ.spec_of_Z. Qed.
Lemma whole_lt a b : BigZ.ltb a b = true -> whole a < whole b.
Proof. rewrite BigZ.spec_ltb, Z.ltb_lt; apply IZR_lt. Qed.
Lemma steps_ok : whole steps = 2 ^ precision.
Proof. unfold steps; now rewrite whole_of, <- pow_IZR. Qed.
Lemma steps_positive : 0 < whole steps. Proof. rewrite steps_ok; apply pow_lt; lra. Qed.
Lemma grid_ok : whole grid = whole steps * whole steps. Proof. apply whole_mul. Qed.
Lemma grid_positive : 0 < whole grid.
Proof. rewrite grid_ok; apply Rmult_lt_0_compat; apply steps_positive. Qed.
Definition width : bigZ := BigZ.of_Z (Z.of_nat precision + Z.of_nat precision).
Definition down (a : bigZ) : bigZ := BigZ.shiftr a width.
Lemma down_ok a : BigZ.to_Z (down a) = (BigZ.to_Z a / BigZ.to_Z grid)%Z.
Proof.
  unfold down, width, grid, steps; rewrite BigZ.spec_shiftr, BigZ.spec_mul, !BigZ.spec_of_Z.
  now rewrite Z.shiftr_div_pow2, Z.pow_add_r by lia.
Qed.
Global Opaque steps grid down.
Lemma whole_div a : whole a / whole grid - 1 < whole (down a) <= whole a / whole grid.
Proof.
  generalize grid_positive; unfold whole; rewrite down_ok.
  generalize (BigZ.to_Z a) (BigZ.to_Z grid); intros x g G.
  destruct (Z.mod_pos_bound x g (lt_IZR _ _ G)) as [A%IZR_le B%IZR_lt].
  assert (E := f_equal IZR (Z.div_mod x g ltac:(intros ->; lra))); rewrite E, plus_IZR, mult_IZR.
  split; apply (Rmult_lt_reg_r (IZR g)) || apply (Rmult_le_reg_r (IZR g)); auto; field_simplify; lra.
Qed.

Lemma mod_mult z w : Cmod (z * w) = Cmod z * Cmod w.
Proof. unfold Cmod; rewrite mod2_mult; apply sqrt_mult; apply mod2_nonneg. Qed.
Lemma mod_plus z w : Cmod (z + w) <= Cmod z + Cmod w.
Proof.
  apply Rsqr_incr_0_var; [| apply Rplus_le_le_0_compat; apply sqrt_pos].
  rewrite Rsqr_plus; unfold Cmod; rewrite !Rsqr_sqrt by apply mod2_nonneg.
  generalize (sqrt_cauchy (Re z) (Im z) (Re w) (Im w)); unfold Cmod2, Rsqr; parts; lra.
Qed.
Lemma mod_box z a b : - a <= Re z <= a -> - b <= Im z <= b -> Cmod z <= a + b.
Proof.
  intros A B; rewrite <- (sqrt_square (a + b)) by lra; apply sqrt_le_1_alt; unfold Cmod2.
  generalize (Rmult_le_pos (a - Re z) (a + Re z)) (Rmult_le_pos (b - Im z) (b + Im z))
    (Rmult_le_pos a b); lra.
Qed.
Lemma mod_parts z r : Cmod z <= r -> - r <= Re z <= r /\ - r <= Im z <= r.
Proof.
  assert (P : forall x y, sqrt (x * x + y * y) <= r -> - r <= x <= r).
  { intros x y H; assert (Rabs x <= r); [| unfold Rabs in *; destruct Rcase_abs; lra].
    rewrite <- sqrt_Rsqr_abs; eapply Rle_trans, H; apply sqrt_le_1_alt.
    generalize (Rle_0_sqr y); unfold Rsqr; lra. }
  intros H; split; [exact (P _ _ H) | apply (P _ (Re z)); now rewrite Rplus_comm].
Qed.

(* A unit number times the grid lies within r of x + i y. *)
Inductive ball := Ball (x y r : bigZ).
Definition inside (z : C) (b : ball) : Prop :=
  let (x, y, r) := b in Cmod z = 1 /\ Cmod (complex (whole x) (whole y) - whole grid * z) <= whole r.
Definition ball_times (a b : ball) : ball :=
  let (x, y, r) := a in let (v, w, s) := b in
  Ball (down (x * v - y * w)) (down (x * w + y * v)) (r + s + down (r * s) + BigZ.of_Z 3).
Lemma ball_times_ok z z' a b : inside z a -> inside z' b -> inside (z * z') (ball_times a b).
Proof.
  destruct a as [x y r], b as [v w s]; intros [Z A] [Z' B]; split; [rewrite mod_mult, Z, Z'; ring |].
  generalize grid_positive (whole_div (x * v - y * w)) (whole_div (x * w + y * v)) (whole_div (r * s)).
  rewrite !whole_add, whole_of, whole_sub, !whole_mul.
  generalize (whole (down (x * v - y * w))) (whole (down (x * w + y * v))) (whole (down (r * s))).
  intros p q t G P Q T; set (g := whole grid) in *.
  set (e := (_ - _)%C) in A; set (f := (_ - _)%C) in B.
  set (d := complex (p - (whole x * whole v - whole y * whole w) / g)
                    (q - (whole x * whole w + whole y * whole v) / g)).
  replace (_ - _)%C with (d + (e * z' + f * z + e * f * RtoC (/ g)))%C
    by (assert (V : g * / g = 1) by (apply Rinv_r; lra); unfold d, e, f, Rdiv; clearbody g; clear - V;
        apply C_eq; parts; ring [V]).
  assert (D : Cmod d <= 1 + 1) by (apply mod_box; unfold d; parts; lra).
  assert (I : Cmod (RtoC (/ g)) <= / g + 0).
  { apply Rinv_0_lt_compat in G; apply mod_box; parts; lra. }
  assert (E : Cmod (e * f * RtoC (/ g)) <= whole r * whole s * (/ g + 0)).
  { rewrite !mod_mult; repeat (apply Rmult_le_compat || apply Rmult_le_pos || apply sqrt_pos); easy. }
  generalize (mod_plus d (e * z' + f * z + e * f * RtoC (/ g)))
    (mod_plus (e * z' + f * z) (e * f * RtoC (/ g))) (mod_plus (e * z') (f * z)).
  rewrite (mod_mult e z'), (mod_mult f z), Z, Z'; unfold Rdiv in T; lra.
Qed.
Fixpoint ball_power (b : ball) (n : positive) : ball :=
  match n with
  | xH => b
  | xO k => let c := ball_power b k in ball_times c c
  | xI k => let c := ball_power b k in ball_times b (ball_times c c)
  end.
Lemma ball_power_ok t b n : inside (cis t) b -> inside (cis (IZR (Zpos n) * t)) (ball_power b n).
Proof.
  intros H; induction n; cbn [ball_power]; [| | now rewrite Rmult_1_l].
  - rewrite Pos2Z.inj_xI, plus_IZR, mult_IZR; set (s := IZR (Zpos n)) in *.
    replace (_ * t) with (t + (s * t + s * t)) by ring; rewrite !cis_plus; auto using ball_times_ok.
  - rewrite Pos2Z.inj_xO, mult_IZR; set (s := IZR (Zpos n)) in *.
    replace (_ * t) with (s * t + s * t) by ring; rewrite !cis_plus; auto using ball_times_ok.
Qed.
(* The same powers, with the first ones computed once and for all. *)
Fixpoint successive (b c : ball) (n : nat) : list ball :=
  match n with O => [] | S m => c :: successive b (ball_times b c) m end.
Definition remembered (count : positive) (b : ball) : positive -> ball :=
  let l := successive b b (Pos.to_nat count) in
  fun n => match (if (n <=? count)%positive then nth_error l (Nat.pred (Pos.to_nat n)) else None) with
           | Some c => c | None => ball_power b n
           end.
Lemma remembered_ok t count b n :
  inside (cis t) b -> inside (cis (IZR (Zpos n) * t)) (remembered count b n).
Proof.
  intros H; assert (P := ball_power_ok t b n H); unfold remembered; destruct (_ <=? _)%positive; [| exact P].
  assert (L : forall m j k c x, inside (npow (cis t) k) c ->
    nth_error (successive b c m) j = Some x -> inside (npow (cis t) (j + k)) x).
  { induction m as [| m IH]; intros [| j] k c x I; cbn [successive nth_error]; try discriminate.
    - now intros [= <-].
    - rewrite Nat.add_succ_comm; apply IH; exact (ball_times_ok _ _ _ _ H I). }
  destruct (nth_error _ _) eqn:E; [| exact P]; rewrite <- zpow_cis, zpow_pos.
  replace (Pos.to_nat n) with (Nat.pred (Pos.to_nat n) + 1)%nat by (clear; lia).
  revert E; apply L; now rewrite <- zpow_nat, zpow_1.
Qed.

(* A ball about cis t, for low <= t * steps <= high. *)
Definition cis_ball (low high : bigZ) : ball :=
  ball_power (Ball grid low (down (high * high) + BigZ.of_Z 1 + (high - low)))
    (Z.to_pos (BigZ.to_Z steps)).
Lemma small_angle h : 0 < h <= 1 -> 1 - h * h / 2 <= cos h <= 1 /\ h - h * h / 2 <= sin h <= h.
Proof.
  intros H; generalize (pre_cos_bound h 0) (pre_sin_bound h 0) (COS_bound h) (sin_lt_x h).
  unfold cos_approx, sin_approx, cos_term, sin_term; cbn [Nat.mul Nat.add sum_f_R0].
  change (INR (fact 0)) with 1; change (INR (fact 1)) with 1.
  replace (INR (fact 2)) with 2 by (cbn; lra); replace (INR (fact 3)) with 6 by (cbn; lra).
  intros [A _] [B _]; try lra; generalize (Rmult_le_pos _ (1 - h) (Rle_0_sqr h)) (Rle_0_sqr h).
  unfold Rsqr; lra.
Qed.
Lemma cis_ball_ok t low high :
  0 < t -> whole low <= t * whole steps <= whole high -> whole high < whole grid ->
  inside (cis t) (cis_ball low high).
Proof.
  intros T B H; assert (S := steps_positive); assert (G := grid_positive).
  replace t with (IZR (Zpos (Z.to_pos (BigZ.to_Z steps))) * (t / whole steps))
    by (rewrite Z2Pos.id by (now apply lt_IZR); fold (whole steps); field; lra).
  apply ball_power_ok; split; [unfold Cmod; rewrite cis_unit; apply sqrt_1 |].
  replace (t * whole steps) with (whole grid * (t / whole steps)) in B by (rewrite grid_ok; field; lra).
  generalize (Rdiv_lt_0_compat _ _ T S) (whole_div (high * high)); revert B.
  rewrite !whole_add, whole_sub, whole_of, whole_mul; generalize (t / whole steps).
  set (g := whole grid) in *; intros h B P D; destruct (small_angle h) as [[C1 C2] [S1 S2]]; [nra |].
  assert (Q : g * (h * h) <= whole high * whole high / g).
  { apply (Rmult_le_reg_r g _ _ G); replace (_ / g * g) with (whole high * whole high) by (field; lra).
    replace (g * (h * h) * g) with (g * h * (g * h)) by ring; apply Rmult_le_compat; nra. }
  apply (Rmult_le_compat_l g) in C1, C2, S1, S2; try lra.
  eapply Rle_trans; [apply (mod_box _ (g * (h * h) / 2) (g * (h * h) / 2 + (whole high - whole low))) |];
    parts; lra.
Qed.

(* The sign of b sin h - a cos h says on which side of atan (a / b) the angle h = n / steps lies. *)
Definition beside_arctan (above : bool) (a b n : bigZ) : bool :=
  let (x, y, r) := cis_ball n n in
  forallb (BigZ.ltb (BigZ.of_Z 0)) [a; b; n; BigZ.of_Z 2 * steps - n; grid - n]%bigZ &&
  BigZ.ltb ((a + b) * r) (if above then b * y - a * x else a * x - b * y).
Lemma beside_arctan_ok above a b n : beside_arctan above a b n = true ->
  let t := atan (whole a / whole b) * whole steps in if above then t < whole n else whole n < t.
Proof.
  assert (S := steps_positive); assert (G := grid_positive); set (h := whole n / whole steps).
  assert (N : whole n = h * whole steps) by (unfold h; field; lra); clearbody h.
  unfold beside_arctan; generalize (cis_ball_ok h n n); destruct (cis_ball n n) as [x y r].
  cbn [forallb]; intros I [[A%whole_lt [B%whole_lt O]%andb_prop]%andb_prop L%whole_lt]%andb_prop.
  apply andb_prop in O as [P%whole_lt [Q%whole_lt [F%whole_lt _]%andb_prop]%andb_prop].
  rewrite ?whole_sub, ?whole_mul, ?whole_add, ?whole_of in *.
  assert (H : 0 < h < 2) by nra; destruct I as [_ [[X X'] [Y Y']]%mod_parts]; try lra; parts.
  apply (Rmult_le_compat_l (whole a)) in X, X'; apply (Rmult_le_compat_l (whole b)) in Y, Y'; try lra.
  set (s := whole a / whole b); assert (T : 0 < atan s < PI / 2).
  { split; [rewrite <- atan_0; now apply atan_increasing, Rdiv_lt_0_compat | apply atan_bound]. }
  assert (C : 0 < cos (atan s)) by (apply cos_gt_0; lra).
  assert (E : whole grid * (whole b * sin h - whole a * cos h)
              = whole grid * whole b / cos (atan s) * sin (h - atan s)).
  { replace (whole a) with (whole b * tan (atan s)) by (rewrite tan_atan; unfold s; field; lra).
    rewrite sin_minus; unfold tan; field; lra. }
  generalize PI2_1 (Rdiv_lt_0_compat _ _ (Rmult_lt_0_compat _ _ G B) C); intros W V; rewrite N.
  destruct above; rewrite whole_sub, !whole_mul in L; apply Rmult_lt_compat_r, Rnot_le_lt; auto; intros Z.
  - generalize (Rmult_le_pos _ _ (Rlt_le _ _ V) (sin_ge_0 (- (h - atan s)) ltac:(lra) ltac:(lra))).
    rewrite sin_neg; lra.
  - generalize (Rmult_le_pos _ _ (Rlt_le _ _ V) (sin_ge_0 (h - atan s) ltac:(lra) ltac:(lra))); lra.
Qed.
Definition around_arctan a b low high := beside_arctan false a b low && beside_arctan true a b high.
Lemma around_arctan_ok a b low high : around_arctan a b low high = true ->
  whole low < atan (whole a / whole b) * whole steps < whole high.
Proof. now intros [A%beside_arctan_ok B%beside_arctan_ok]%andb_prop. Qed.
Lemma arctan_between a b low high unit :
  (unit =? 2 ^ Z.of_nat precision)%Z
  && around_arctan (BigZ.of_Z a) (BigZ.of_Z b) (BigZ.of_Z low) (BigZ.of_Z high) = true ->
  IZR low < atan (IZR a / IZR b) * IZR unit < IZR high.
Proof.
  intros [->%Z.eqb_eq H%around_arctan_ok]%andb_prop; now rewrite !whole_of, steps_ok, pow_IZR in H.
Qed.
Lemma quarter_pi : atan (1 / 1) = PI / 4.
Proof. rewrite <- atan_1; f_equal; field. Qed.
