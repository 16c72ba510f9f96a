/** What an organisation may use, as its operator decides. What a user may do is a matter of roles instead. */
export const CAPABILITIES = {
  'retention.extended': 'Keeping errors or logs for longer than 90 days',
  'alerts.unlimited': 'Any number of alert rules',
  'audit.immutable': 'An audit log that cannot be changed or cleared',
  'auth.sso': 'Single sign-on',
} as const;

export type Capability = keyof typeof CAPABILITIES;

export const CAPABILITY_NAMES = Object.keys(CAPABILITIES) as Capability[];

/** The longest that anything may be kept without `retention.extended`. */
export const STANDARD_RETENTION_DAYS = 90;
