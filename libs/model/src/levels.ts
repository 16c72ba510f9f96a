/** From least to most severe. */
export const LEVELS = ['debug', 'info', 'warning', 'error', 'fatal'] as const;

export type Level = (typeof LEVELS)[number];
