import type { CandidateName } from '../../domain/scene/integrator.js';

/** What `auto` has decided. */
export interface IntegratorChoice {
  /** Its name, as `--integrator` takes it. */
  readonly integrator: CandidateName;
  /** One sentence for the user, which names the integrator and says why it was chosen. */
  readonly reason: string;
}

export const choiceOf = (integrator: CandidateName, cause: string): IntegratorChoice => ({
  integrator,
  reason: `auto chose ${integrator}, because ${cause}`,
});
