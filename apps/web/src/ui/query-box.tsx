import './query-box.css';
import { useRef, useState, type ReactNode } from 'react';
import { Form } from './form';
import { Icon } from './icon';
import { useKeys } from './use-keys';

interface QueryBoxProps {
  label: string;
  value: string;
  onSearch: (query: string) => void;
}

export function QueryBox({ label, value, onSearch }: QueryBoxProps): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  // A draft belongs to the query that it started from, so going back in history replaces it.
  const [draft, setDraft] = useState({ from: value, text: value });
  if (draft.from !== value) setDraft({ from: value, text: value });
  useKeys({
    '/'() {
      input.current?.focus();
      input.current?.select();
    },
  });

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
        role="searchbox"
        enterKeyHint="search"
        aria-label={label}
        placeholder={label}
        maxLength={900}
        spellCheck={false}
        autoCapitalize="off"
        value={draft.text}
        onChange={({ target }) => setDraft({ from: value, text: target.value })}
        onKeyDown={({ key, currentTarget }) => key === 'Escape' && currentTarget.blur()}
      />
      <kbd className="wide-only">/</kbd>
    </Form>
  );
}
