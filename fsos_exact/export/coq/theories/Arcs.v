(* An arc lies on one side of a chord that spans it. *)
Lemma chord_product a t b : sin (t - a) + sin (b - t) + sin (a - b)
  = 4 * (sin ((t - a) / 2) * sin ((b - t) / 2) * sin ((b - a) / 2)).
Proof.
  set (x := (t - a) / 2); set (y := (b - t) / 2).
  replace (t - a) with (2 * x) by (unfold x; field); replace (b - t) with (2 * y) by (unfold y; field).
  replace (a - b) with (- (2 * x + 2 * y)) by (unfold x, y; field).
  replace ((b - a) / 2) with (x + y) by (unfold x, y; field).
  rewrite sin_neg, !sin_plus, !sin_2a, !cos_2a_sin; ring.
Qed.
Lemma chord a t b : a <= t <= b /\ b <= a + 2 * PI -> 0 <= sin (t - a) + sin (b - t) + sin (a - b).
Proof. intros; rewrite chord_product; repeat apply Rmult_le_pos; try apply sin_ge_0; lra. Qed.
Lemma strict_chord a t b :
  a < t < b /\ b < a + 2 * PI -> 0 < sin (t - a) + sin (b - t) + sin (a - b).
Proof. intros; rewrite chord_product; repeat apply Rmult_lt_0_compat; try apply sin_gt_0; lra. Qed.
Lemma missed t : 0 < t < 2 * PI -> cos t < 1.
Proof.
  intros H; replace t with (2 * (t / 2)) by field; rewrite cos_2a_sin.
  generalize (sin_gt_0 (t / 2)); nra.
Qed.
Lemma no_turn t : cos t = 1 -> - (2 * PI) < t < 2 * PI -> t = 0.
Proof. generalize (missed t) (missed (- t)); rewrite cos_neg; lra. Qed.
Lemma cos_zero t : t = 0 -> cos t = 1. Proof. intros ->; apply cos_0. Qed.
Lemma sin_zero t : t = 0 -> sin t = 0. Proof. intros ->; apply sin_0. Qed.
Lemma root_between x a b : 0 <= a /\ 0 <= b /\ a * a <= x <= b * b -> a <= sqrt x <= b.
Proof.
  intros (A & B & L & H); apply sqrt_le_1_alt in L, H; rewrite sqrt_square in L, H by assumption.
  now split.
Qed.
