import { useState, type ReactNode } from 'react';
import type { IssueEvent } from '../api';
import { highlightLines } from '../ui/highlight';
import { Icon } from '../ui/icon';
import { entriesOf, Properties } from '../ui/properties';
import { functionOf, languageOf, missesItsMap, placeOf, type Frame } from './frames';
import { WhyUnmapped } from './why-unmapped';

interface FrameRowProps {
  frame: Frame;
  event: IssueEvent;
  startsOpen: boolean;
}

export function FrameRow({ frame, event, startsOpen }: FrameRowProps): ReactNode {
  const [isOpen, setOpen] = useState(startsOpen);
  const hasSource = frame.contextLine !== null;
  const hasVariables = entriesOf(frame.vars).length > 0;
  const name = (
    <span className="frame-name mono">
      <span className={frame.inApp ? 'frame-function' : undefined}>{functionOf(frame, event.platform)}</span>{' '}
      <span className="soft" title={frame.absPath}>
        {placeOf(frame)}
      </span>
    </span>
  );
  if (!hasSource && !hasVariables && !frame.unmapped) return <div className="frame-head bare">{name}</div>;

  return (
    <div className="divided">
      <button className="frame-head" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        <Icon name={isOpen ? 'down' : 'right'} />
        {name}
        {missesItsMap(frame) && (
          <span className="badge push" data-tone="warning">
            Not mapped
          </span>
        )}
      </button>
      {isOpen && hasSource && <Source frame={frame} language={languageOf(frame, event.platform)} />}
      {isOpen && frame.unmapped && <WhyUnmapped unmapped={frame.unmapped} release={event.release} />}
      {isOpen && frame.vars && hasVariables && (
        <div className="list-item" role="group" aria-label="Variables">
          <Properties values={frame.vars} isCode />
        </div>
      )}
    </div>
  );
}

function Source({ frame, language }: { frame: Frame; language: string }): ReactNode {
  const { preContext = [], contextLine, postContext = [], line } = frame;
  const lines = highlightLines([...preContext, contextLine ?? '', ...postContext], language);
  return (
    // It scrolls sideways, so the keyboard must be able to reach it.
    <div className="source mono" tabIndex={0} role="group" aria-label="Source">
      {lines.map((content, index) => (
        <div key={index} aria-current={index === preContext.length}>
          <span className="line-number">{line !== null && line - preContext.length + index}</span>
          <code>{content}</code>
        </div>
      ))}
    </div>
  );
}
