import { useEffect, useEffectEvent } from 'react';
import type { Command } from '../ui/picker';

const sources = new Set<() => Command[]>();

/** Offers commands in the palette for as long as the component is shown. */
export function useCommands(commands: Command[]): void {
  const read = useEffectEvent(() => commands);
  useEffect(() => {
    const source = (): Command[] => read();
    sources.add(source);
    return () => void sources.delete(source);
  }, []);
}

export function offeredCommands(): Command[] {
  return [...sources].flatMap((source) => source());
}
