// What a join shows, from its steps to a refusal of the maker's answers.
import { isBusy, setBusy, setName, setShown, setText } from './elements.ts';
import { showPortal } from './outcome.ts';
import { show, showProblem } from './screens.ts';
import { addStep, clearSteps, SENDING_ANSWERS } from './steps.ts';

/** The maker's form is shown before a join, after one that it has stopped, or after one that is saved without it. */
export type FormStage = 'before' | 'refused' | 'after';

export const joiningView = {
  showProblem,
  isSendingAnswers: (): boolean => isBusy('send-fields'),

  showSteps(network: string, message: string, canCancel: boolean): void {
    setName('network', network);
    setBusy('cancel');
    setShown('cancel', canCancel);
    clearSteps();
    show('joining');
    addStep({ step: 'sending', message });
  },

  showCancelling(): void {
    setBusy('cancel', 'Cancelling…');
  },

  showAnswering(): void {
    setShown('cancel', false);
    addStep({ step: 'answering', message: SENDING_ANSWERS });
  },

  showFields(stage: FormStage): void {
    for (const other of ['before', 'refused', 'after']) setShown(`fields-${other}`, other === stage);
    setText('skip-fields', `${stage === 'after' ? 'Finish' : 'Join'} without them`);
    setShown('skip-fields', stage !== 'before');
    setShown('fields-network', stage === 'refused');
    show('fields');
  },

  /** For a join that was rolled back, because a sign-in page stopped the answers. */
  showBlocked(aftermath: string): void {
    setText('portal-aftermath', aftermath);
    showPortal('blocked');
  },

  showDoubt(): void {
    show('unknown');
  },
};
