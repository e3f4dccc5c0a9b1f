(** A logical relation between meanings and terms.

    A closed program may make a cell that diverges, and go on without running it. So the relation is about open terms
    whose need variables all stand for such cells, and is kept by renaming. McDermott and Mycroft do the same in section
    3.1 of "Extended Call-by-Push-Value", with a relation between two terms. *)

From ECBPV Require Export Soundness Rewriting.

Section Realisers.
Context {L : language} {Q : Quiet} {cells : Uses Cells}.
Implicit Types (A B : value_type) (C D : computation_type).

(** * Terms that never return *)

(** It starts by running [diverge], or a cell. *)
Inductive dead {Γ C} (M : term Γ C) : Prop :=
| runs_diverge (p : Uses Divergence) : M ≡ node0 Diverge -> dead M
| runs_cell {A} (x : variable Γ (F A)) N : M ≡ binder2 To (Var x) N -> dead M.

Lemma dead_equal {Γ C} (M M' : term Γ C) : M ≡ M' -> dead M' -> dead M.
Proof. intros E [p H|A x N H]; [eapply runs_diverge|eapply runs_cell]; rewrite E; exact H. Qed.

Lemma dead_rename {Γ Δ C} (ρ : renaming Γ Δ) (M : term Γ C) : dead M -> dead (rename ρ M).
Proof. intros [p H|A x N H]; apply (related_rename Equal ρ) in H; [eapply runs_diverge|eapply runs_cell]; exact H. Qed.

Lemma dead_to {Γ A C} (M : term Γ (F A)) (N : term (Γ ,, A) C) : dead M -> dead (binder2 To M N).
Proof.
  intros [p H|B x M' H]; [apply (runs_diverge _ p)|eapply runs_cell];
    (etransitivity; [apply (related_node Equal), partwise_plain, partwise_refl; exact H|]);
      [apply diverge_to|apply to_to].
Qed.

(** Every dead term is a [to] that starts with one. *)
Lemma dead_is_to {Γ C} (M : term Γ C) : dead M -> exists A (H : term Γ (F A)) N, dead H /\ M ≡ binder2 To H N.
Proof.
  intros [p H|A x N H].
  - exists Unit, (node0 Diverge), (node0 Diverge). split; [now apply (runs_diverge _ p)|now rewrite diverge_to].
  - exists A, (Var x), N. split; [eapply runs_cell; symmetry; apply to_return|easy].
Qed.

Lemma dead_need {Γ A C} (M : term Γ (F A)) (N : term (Γ ,, F A) C) : dead M -> dead N -> dead (binder2 Need M N).
Proof.
  intros dies [p H|B x N' H]; (eapply dead_equal;
    [apply (related_node Equal), partwise_plain, partwise_under, partwise_done;
    [apply equal_refl|exact H]|]); clear H.
  - apply (runs_diverge _ p), (need_unused M (node0 Diverge)).
  - destruct x as [same|x]; [|eapply runs_cell, (need_past_to (Var x))]. revert N'.
    refine (match same as same in _ = T return
      match T return Computation (F A) = T -> Prop with
      | Computation (F B) => fun same => forall N' : term (Γ ,, F A ,, B) C,
          dead (binder2 Need M (binder2 To (Var (Γ := Γ ,, F A) (inl same)) N'))
      | _ => fun _ => True
      end same with eq_refl => _ end).
    intro N'. destruct (need_run M N') as [N'' E]. now apply (dead_equal _ _ E), dead_to.
Qed.

(** * The relation *)

(** It makes dead cells, and then returns a value of which [P] holds. *)
Inductive gives {A} (P : forall Δ, term Δ A -> Prop) Γ (M : term Γ (F A)) : Prop :=
| gives_now V : M ≡ node1 Return V -> P Γ V -> gives P Γ M
| gives_later {B} (cell : term Γ (F B)) N : M ≡ binder2 Need cell N -> dead cell -> gives P (Γ ,, F B) N -> gives P Γ M.

Fixpoint value_realises (A : value_type) : values A -> forall Γ, term Γ A -> Prop :=
  match A with
  | Unit | Stk _ => fun _ _ _ => True
  | Empty => fun _ _ _ => False
  | Nat => fun n _ V => V ≡ node0 (Numeral n)
  | Product A B => fun p Γ V => value_realises A (fst p) Γ (node1 Fst V) /\ value_realises B (snd p) Γ (node1 Snd V)
  | Sum A B => fun s Γ V =>
    match s with
    | inl a => exists W, V ≡ node1 Inl W /\ value_realises A a Γ W
    | inr b => exists W, V ≡ node1 Inr W /\ value_realises B b Γ W
    end
  | Map A B => fun f Γ V => forall Δ (ρ : renaming Γ Δ) a W,
      value_realises A a Δ W -> value_realises B (f a) Δ (node2 At (rename ρ V) W)
  | U C => fun c Γ V => computation_realises C c Γ (node1 Force V)
  end
with computation_realises (C : computation_type) : computations C -> forall Γ, term Γ C -> Prop :=
  match C with
  | F A => fun c Γ M => match c with Returns a => gives (value_realises A a) Γ M | Diverges _ => dead M end
  | Arrow A C => fun f Γ M => forall Δ (ρ : renaming Γ Δ) a V,
      value_realises A a Δ V -> computation_realises C (f a) Δ (node2 Apply (rename ρ M) V)
  | With C D => fun p Γ M =>
      computation_realises C (fst p) Γ (node1 First M) /\ computation_realises D (snd p) Γ (node1 Second M)
  | Top => fun _ _ _ => True
  end.

Definition realises (T : type) : meanings T -> forall Γ, term Γ T -> Prop :=
  match T with Value A => value_realises A | Computation C => computation_realises C | _ => fun _ _ _ => True end.

Lemma realises_equal_both :
  (forall A a Γ (V V' : term Γ A), V ≡ V' -> value_realises A a Γ V' -> value_realises A a Γ V) /\
  (forall C c Γ (M M' : term Γ C), M ≡ M' -> computation_realises C c Γ M' -> computation_realises C c Γ M).
Proof.
  apply type_induction; cbn; intros; try easy.
  - now rewrite H.
  - split; [eapply H, H2|eapply H0, H2]; now part_by_part.
  - destruct a, H2 as (W & E & ?); exists W; now rewrite H1.
  - eapply H0, (H2 _ ρ), H3. part_by_part. now apply (related_rename Equal).
  - eapply H, H1. now part_by_part.
  - destruct c; [|eauto using dead_equal]. destruct H1; [eapply gives_now|eapply gives_later]; try rewrite H0; eauto.
  - eapply H0, (H2 _ ρ), H3. part_by_part. now apply (related_rename Equal).
  - split; [eapply H, H2|eapply H0, H2]; now part_by_part.
Qed.

Lemma realises_equal T d Γ (t t' : term Γ T) : t ≡ t' -> realises T d Γ t' -> realises T d Γ t.
Proof. destruct T; try easy; apply realises_equal_both. Qed.

Lemma realises_rename_both :
  (forall A a Γ Δ (ρ : renaming Γ Δ) V, value_realises A a Γ V -> value_realises A a Δ (rename ρ V)) /\
  (forall C c Γ Δ (ρ : renaming Γ Δ) M, computation_realises C c Γ M -> computation_realises C c Δ (rename ρ M)).
Proof.
  apply type_induction; cbn; intros; try easy; try solve [rewrite rename_rename; auto].
  - apply (related_rename Equal ρ _ _ H).
  - split; [apply (H _ _ _ ρ (node1 Fst V))|apply (H0 _ _ _ ρ (node1 Snd V))]; easy.
  - destruct a, H1 as (W & E & ?); exists (rename ρ W); split; auto; apply (related_rename Equal ρ _ _ E).
  - now apply (H _ _ _ ρ (node1 Force V)).
  - destruct c; [|now apply dead_rename]. revert Δ ρ.
    induction H0 as [Γ M V E|Γ M B cell N E]; intros Δ ρ; apply (related_rename Equal ρ) in E;
      [eapply gives_now|eapply gives_later]; try exact E; auto using dead_rename.
  - split; [apply (H _ _ _ ρ (node1 First M))|apply (H0 _ _ _ ρ (node1 Second M))]; easy.
Qed.

Lemma realises_rename T d Γ Δ (ρ : renaming Γ Δ) t : realises T d Γ t -> realises T d Δ (rename ρ t).
Proof. destruct T; try easy; apply realises_rename_both. Qed.

Lemma dead_realises p C : forall Γ M, dead M -> computation_realises C (diverging p C) Γ M.
Proof.
  induction C as [A|A C IH|C IH D IH'|]; cbn; intros Γ M dies; try easy.
  - intros Δ ρ a V _. destruct (dead_is_to _ (dead_rename ρ _ dies)) as (B & H & N & dies' & E).
    apply IH. eapply dead_equal; [|eapply (dead_to H), dies'].
    etransitivity; [apply (related_node Equal), partwise_plain, partwise_refl; exact E|].
    apply (binding_apply (fun _ => To)), to_lambda.
  - destruct (dead_is_to _ dies) as (B & H & N & dies' & E).
    destruct (binding_project (fun _ => To) H N (to_both H)) as [first second].
    split; [apply IH|apply IH']; (eapply dead_equal; [|eapply (dead_to H), dies']);
      (etransitivity; [apply (related_node Equal), partwise_plain, partwise_done; exact E|]); eassumption.
Qed.

Lemma dead_cell_realises C : forall c Γ A (cell : term Γ (F A)) N,
  dead cell -> computation_realises C c (Γ ,, F A) N -> computation_realises C c Γ (binder2 Need cell N).
Proof.
  induction C as [B|B C IH|C IH D IH'|]; cbn; intros c Γ A cell N dies H; try easy.
  - destruct c; [now eapply gives_later|now apply dead_need].
  - intros Δ ρ a V HV. eapply realises_equal_both; [apply (binding_apply (fun _ => Need)), need_lambda|].
    apply IH; [now apply dead_rename|now apply H, realises_rename_both].
  - destruct (binding_project (fun _ => Need) cell N (need_both cell)) as [first second].
    split; (eapply realises_equal_both; [eassumption|]); [now apply IH|now apply IH'].
Qed.

End Realisers.
