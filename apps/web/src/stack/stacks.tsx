import './stack.css';
import { useState, type ReactNode } from 'react';
import type { IssueEvent } from '../api';
import { plural } from '../ui/format';
import { Icon } from '../ui/icon';
import { Section } from '../ui/page';
import { Tabs } from '../ui/tabs';
import { FrameRow } from './frame-row';
import { foldLibraryFrames, leadingIndex, minified, type Exception } from './frames';

const VERSIONS = { original: 'Original', minified: 'Minified' };

interface StacksProps {
  event: IssueEvent;
  isMinified: boolean;
  setMinified: (isMinified: boolean) => void;
}

/** The thrown error, then each of its causes. */
export function Stacks({ event, isMinified, setMinified }: StacksProps): ReactNode {
  if (event.exceptions.length === 0) return null;
  const isMapped = event.exceptions.some(({ frames }) => frames.some(({ raw }) => raw));
  const versions = isMapped && (
    <Tabs
      label="Version of the stack"
      options={VERSIONS}
      value={isMinified ? 'minified' : 'original'}
      onChange={(version) => setMinified(version === 'minified')}
    />
  );

  return (
    <Section title="Stack trace" actions={versions}>
      {event.exceptions.map((exception, index) => (
        <div key={index} className="card divided">
          <Thrown exception={exception} isCause={index > 0} />
          <Frames frames={isMinified ? exception.frames.map(minified) : exception.frames} event={event} />
          {exception.frames.length === 0 &&
            (exception.stackText ? (
              <pre className="list-item">{exception.stackText}</pre>
            ) : (
              <p className="list-item soft">No frames were sent.</p>
            ))}
        </div>
      ))}
    </Section>
  );
}

function Thrown({
  exception: { type, value, mechanism },
  isCause,
}: {
  exception: Exception;
  isCause: boolean;
}): ReactNode {
  if (!type && !value) return null;
  // The members of an AggregateError are not its causes.
  const member = mechanism?.source?.includes('[') ? mechanism.source : undefined;
  return (
    <div className="list-item">
      <div className="row">
        <h3>
          {isCause && <span className="soft">{member ?? 'Caused by'} </span>}
          {type ?? 'Error'}
        </h3>
        {mechanism?.handled === false && (
          <span className="badge push" data-tone="error" title={mechanism.type}>
            Unhandled
          </span>
        )}
      </div>
      {value && <p className="thrown-value">{value}</p>}
    </div>
  );
}

function Frames({ frames, event }: { frames: Exception['frames']; event: IssueEvent }): ReactNode {
  const leading = leadingIndex(frames);
  return foldLibraryFrames(frames).map(({ start, frames, isFolded }) => {
    const rows = frames.map((frame, offset) => (
      <FrameRow key={start + offset} frame={frame} event={event} startsOpen={start + offset === leading} />
    ));
    return isFolded ? (
      <Fold key={start} count={frames.length}>
        {rows}
      </Fold>
    ) : (
      rows
    );
  });
}

function Fold({ count, children }: { count: number; children: ReactNode }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <div className="divided">
      <button className="frame-head fold soft small" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        <Icon name={isOpen ? 'down' : 'right'} />
        {plural(count, 'library frame')}
      </button>
      {isOpen && children}
    </div>
  );
}
