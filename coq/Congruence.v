(** Each of the three relations is kept by every former, by renaming and by substitution of related terms. *)

From ECBPV Require Export Equivalence Fusion.

Section Congruence.
Context {L : language}.

Lemma related_refl sign {Γ T} (t : term Γ T) : related sign t t.
Proof. destruct sign; repeat intro; try right; apply equal_refl. Qed.

Lemma related_trans sign {Γ T} (l m r : term Γ T) : related sign l m -> related sign m r -> related sign l r.
Proof.
  destruct sign; intros first second; [|intros G K..]; try solve [eapply equal_trans; eauto].
  destruct (first G K) as [stops|same]; [now left|].
  destruct (second G K) as [[p stops]|same']; [left; exists p|right]; eapply equal_trans; eauto.
Qed.

Lemma related_inside sign {Δ Γ T s T'} (f : former s T') (hole : around Δ Γ T s) l r :
  related sign l r -> related sign (Node f (put hole l)) (Node f (put hole r)).
Proof. destruct sign; intro H; [now apply equal_inside|intros G K; exact (H G (inside G f hole K))..]. Qed.

Inductive partwise sign {Γ} : forall {s}, parts no_metavariable Γ s -> parts no_metavariable Γ s -> Prop :=
| partwise_done : partwise sign Done Done
| partwise_plain {T s} (l r : term Γ T) (ls rs : parts _ Γ s) :
    related sign l r -> partwise sign ls rs -> partwise sign (Plain l ls) (Plain r rs)
| partwise_under {B T s} (l r : term (Γ ,, B) T) (ls rs : parts _ Γ s) :
    related sign l r -> partwise sign ls rs -> partwise sign (Under l ls) (Under r rs).

Lemma partwise_refl sign {Γ s} (ps : parts no_metavariable Γ s) : partwise sign ps ps.
Proof. induction ps; constructor; auto using related_refl. Qed.

(** The parts are changed one at a time. *)
Lemma related_node sign {Γ s T} (f : former s T) (ls rs : parts _ Γ s) :
  partwise sign ls rs -> related sign (Node f ls) (Node f rs).
Proof.
  intro H. generalize (fun Δ T' => @related_inside sign Γ Δ T' s T f).
  generalize (@Node L no_metavariable Γ s T f). clear f.
  induction H; intros node step; [apply related_refl|eapply related_trans..].
  - apply (step _ _ (at_plain _ ls) l r H).
  - apply (IHpartwise (fun ps => node (Plain r ps))). intros Δ T' hole. apply (step _ _ (past_plain _ r hole)).
  - apply (step _ _ (at_under _ ls) l r H).
  - apply (IHpartwise (fun ps => node (Under r ps))). intros Δ T' hole. apply (step _ _ (past_under _ r hole)).
Qed.

Lemma equal_subst {Γ T} (l r : term Γ T) : l ≡ r -> forall Δ (σ : substitution _ Γ Δ), subst σ l ≡ subst σ r.
Proof.
  induction 1 as [| | | |Δ Γ T s T' f hole l r _ parts]; intros Θ' π; try solve [econstructor; eauto].
  - rewrite !subst_fill. now apply equal_law.
  - apply (related_node Equal). clear f.
    induction hole; cbn; constructor; auto using partwise_refl, related_refl; apply parts.
Qed.

Lemma related_rename sign {Γ Δ T} (ρ : renaming Γ Δ) (l r : term Γ T) :
  related sign l r -> related sign (rename ρ l) (rename ρ r).
Proof.
  destruct sign; intro H; [|intros G K; exact (H G (renamed G ρ K))..].
  rewrite !rename_is_subst. now apply equal_subst.
Qed.

Lemma equal_equivalent {Γ T} (l r : term Γ T) : l ≡ r -> l ≅ r.
Proof. intros H G K. induction K; cbn; [easy|apply IHK, equal_inside, H|apply IHK, (related_rename Equal), H]. Qed.

Lemma equivalent_related sign {Γ T} (l r : term Γ T) : sign <> Equal -> l ≅ r -> related sign l r.
Proof. destruct sign; intros ? H; [easy|easy|intros G K; right; apply H]. Qed.

Lemma equal_related sign {Γ T} (l r : term Γ T) : l ≡ r -> related sign l r.
Proof. destruct sign; intro; [easy|apply equivalent_related; [easy|now apply equal_equivalent]..]. Qed.

Lemma related_under_subst sign :
  (forall Γ T (t : term Γ T) Δ (σ τ : substitution _ Γ Δ),
    (forall T x, related sign (σ T x) (τ T x)) -> related sign (subst σ t) (subst τ t)) /\
  (forall Γ s (t : parts no_metavariable Γ s) Δ (σ τ : substitution _ Γ Δ),
    (forall T x, related sign (σ T x) (τ T x)) -> partwise sign (subst_parts σ t) (subst_parts τ t)) /\
  (forall Γ holes, fillers no_metavariable Γ holes -> True).
Proof.
  apply (pattern_induction no_metavariable _ _ (fun _ _ _ => True)); cbn; intros; try easy; auto using related_node;
    constructor; auto.
  apply H. each_variable; cbn; [apply related_refl|apply related_rename; auto].
Qed.

Lemma equal_by {Γ T} (l r l' r' : term Γ T) : l' ≡ r' -> l' = l -> r' = r -> l ≡ r.
Proof. congruence. Qed.

Definition no_variables {X Γ} : substitution X nothing Γ := fun _ x => match x with end.

Lemma law_at {Γ T} {l r : schema Γ nothing T} :
  law l r -> fill (fun _ => Var) no_variables l ≡ fill (fun _ => Var) no_variables r.
Proof. apply equal_law. Qed.

End Congruence.

(** Proves an equation between terms that is an instance of a law. *)
Tactic Notation "instance" "of" constr(law) := apply (equal_by _ _ _ _ (law_at law)); same_term.

(** Goes inside a former, and leaves the parts that differ. *)
Ltac part_by_part := apply (related_node Equal);
  repeat first [apply partwise_refl | apply partwise_plain | apply partwise_under];
  cbn [related]; try apply equal_refl.
