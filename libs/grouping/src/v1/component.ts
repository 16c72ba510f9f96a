/** What mainly decided the group. `place` is the last resort, for an event with neither a stack nor any text. */
export type GroupingBasis = 'custom' | 'stack' | 'exception' | 'message' | 'place';

export interface GroupingComponent {
  kind: 'custom' | 'type' | 'frame' | 'source' | 'message' | 'template' | 'place';
  /** Exactly what was hashed if the component was used, and otherwise a description of it. */
  text: string;
  used: boolean;
  /** Why it was ignored, or why it was needed although others of its kind are not. */
  reason?: string;
}

export interface Decision {
  basis: GroupingBasis;
  components: GroupingComponent[];
}

export function used(kind: GroupingComponent['kind'], text: string, reason?: string): GroupingComponent {
  return reason === undefined ? { kind, text, used: true } : { kind, text, used: true, reason };
}

export function ignored(kind: GroupingComponent['kind'], text: string, reason: string): GroupingComponent {
  return { kind, text, used: false, reason };
}

export function ignoreAll(components: GroupingComponent[], reason: string): GroupingComponent[] {
  return components.map(({ kind, text }) => ignored(kind, text, reason));
}

/** Two lists of components group together exactly if their keys are equal. An event's strings hold no NUL. */
export function keyOf(components: GroupingComponent[]): string {
  let key = '';
  for (const component of components) if (component.used) key += `${component.kind}:${component.text}\0`;
  return key;
}
