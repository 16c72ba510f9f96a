/** A problem that the operator can fix. It is shown as one sentence, without a stack. */
export class StartupError extends Error {}
