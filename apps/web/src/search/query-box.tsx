import './query-box.css';
import { useQuery } from '@tanstack/react-query';
import { useId, useRef, useState, type KeyboardEvent, type ReactNode } from 'react';
import { Form } from '../ui/form';
import { Icon } from '../ui/icon';
import { useKeys } from '../ui/use-keys';
import { quote, typingAt } from './terms';

const SHOWN = 8;
const SUGGESTIONS_LAST_MS = 60_000;

export interface Suggester {
  /** Tells this one's answers from another's. */
  id: unknown[];
  /** Keys, or the values of a key. */
  suggest: (key: string | undefined) => Promise<string[]>;
}

interface QueryBoxProps {
  label: string;
  value: string;
  suggester: Suggester;
  onSearch: (query: string) => void;
}

export function QueryBox({ label, value, suggester, onSearch }: QueryBoxProps): ReactNode {
  const id = useId();
  const input = useRef<HTMLInputElement>(null);
  // A draft belongs to the query that it started from, so going back in history replaces it.
  const [draft, setDraft] = useState({ from: value, text: value });
  if (draft.from !== value) setDraft({ from: value, text: value });
  const [caret, setCaret] = useState<number>();
  const [position, setPosition] = useState(-1);
  const typing = caret === undefined ? undefined : typingAt(draft.text.slice(0, caret));
  const suggestions = useSuggestions(suggester, typing);
  useKeys({ '/': () => (input.current?.focus(), input.current?.select()) });

  function edit(text: string, caret: number): void {
    setDraft({ from: value, text });
    setCaret(caret);
    setPosition(-1);
  }

  function accept(suggestion: string): void {
    if (!typing || !input.current) return;
    const completion = typing.key
      ? `${/^[<>]-\d/.test(suggestion) ? suggestion : quote(suggestion)} `
      : `${quote(suggestion)}:`;
    input.current.setRangeText(completion, typing.start, caret ?? 0, 'end');
    edit(input.current.value, typing.start + completion.length);
  }

  function onKeyDown(event: KeyboardEvent<HTMLInputElement>): void {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    // Enter searches, and Tab leaves, unless there is something to complete.
    const isTab = event.key === 'Tab' && !event.shiftKey;
    const chosen = suggestions[isTab && typing?.partial ? Math.max(0, position) : position];
    if (step) setPosition(Math.max(-1, Math.min(suggestions.length - 1, position + step)));
    else if (chosen !== undefined && (isTab || event.key === 'Enter')) accept(chosen);
    else if (event.key === 'Escape') event.currentTarget.blur();
    else return;
    event.preventDefault();
  }

  function search(): void {
    onSearch(draft.text.trim());
    // Hands the keyboard to the results.
    input.current?.blur();
  }

  return (
    <Form className="query-box" onSubmit={search}>
      <Icon name="search" />
      <input
        ref={input}
        className="input"
        role="combobox"
        enterKeyHint="search"
        aria-label={label}
        aria-expanded={suggestions.length > 0}
        aria-controls={id}
        aria-activedescendant={suggestions[position] === undefined ? undefined : `${id}-${position}`}
        placeholder={label}
        maxLength={1900}
        spellCheck={false}
        autoCapitalize="off"
        autoComplete="off"
        value={draft.text}
        onChange={({ target }) => edit(target.value, target.selectionStart ?? 0)}
        onSelect={({ currentTarget }) => setCaret(currentTarget.selectionStart ?? 0)}
        onBlur={() => (setCaret(undefined), setPosition(-1))}
        onKeyDown={onKeyDown}
      />
      <kbd className="wide-only">/</kbd>
      <ul id={id} role="listbox" aria-label="Suggestions" className="menu-panel" hidden={suggestions.length === 0}>
        {suggestions.map((suggestion, index) => (
          <li
            key={suggestion}
            id={`${id}-${index}`}
            role="option"
            className="menu-item mono"
            aria-selected={index === position}
            onMouseDown={(event) => (event.preventDefault(), accept(suggestion))}
          >
            <span className="truncate">{typing?.key ? suggestion : `${suggestion}:`}</span>
          </li>
        ))}
      </ul>
    </Form>
  );
}

function useSuggestions({ id, suggest }: Suggester, typing: ReturnType<typeof typingAt>): string[] {
  const { data = [] } = useQuery({
    queryKey: ['suggestions', ...id, typing?.key],
    queryFn: () => suggest(typing?.key),
    enabled: typing !== undefined,
    staleTime: SUGGESTIONS_LAST_MS,
  });
  if (!typing) return [];
  const partial = typing.partial.toLowerCase();
  const rank = (text: string): number => text.toLowerCase().indexOf(partial);
  return data
    .filter((text) => rank(text) >= 0)
    .sort((a, b) => rank(a) - rank(b))
    .slice(0, SHOWN);
}
