import './copy.css';
import { useEffect, useState, type ReactNode } from 'react';
import { Icon } from './icon';

export function CopyButton({ text, what }: { text: string; what: string }): ReactNode {
  const [isCopied, setCopied] = useState(false);
  useEffect(() => {
    if (!isCopied) return;
    const timer = setTimeout(() => setCopied(false), 1500);
    return () => clearTimeout(timer);
  }, [isCopied]);

  const label = isCopied ? 'Copied' : `Copy ${what}`;
  return (
    <button
      type="button"
      className="button quiet square"
      aria-label={label}
      title={label}
      onClick={() => void copy(text).then(setCopied)}
    >
      <Icon name={isCopied ? 'check' : 'copy'} />
    </button>
  );
}

/** A key, an address or a snippet, to be taken elsewhere. */
export function Copyable({ text, what, children }: { text: string; what: string; children?: ReactNode }): ReactNode {
  return (
    <div className="copyable">
      <pre>{children ?? text}</pre>
      <CopyButton text={text} what={what} />
    </div>
  );
}

export async function copy(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // A server on plain HTTP gets no clipboard API, but may still answer a copy command.
    const fill = (event: ClipboardEvent): void => {
      event.clipboardData?.setData('text/plain', text);
      event.preventDefault();
    };
    document.addEventListener('copy', fill);
    const isDone = document.execCommand('copy');
    document.removeEventListener('copy', fill);
    return isDone;
  }
}
