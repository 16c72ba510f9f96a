import { SourceMapConsumer } from 'source-map';
import { FIELD_LIMITS, truncate, wellFormed } from '@errata/model';
import { InvalidSourceMap, readSections, type Section, type Source } from './document';
import { functionAt, readFunctions, type FunctionSpan } from './functions';

const CONTEXT_LINES = 5;
/** A segment takes about 5 characters in `mappings` and 32 bytes once decoded. */
const BYTES_PER_MAPPING_CHARACTER = 7;

/** Lines and columns start at 1. */
export interface OriginalPosition {
  source?: string;
  line: number;
  column: number;
  /** The map's `ignoreList` calls this source a library's. */
  ignored: boolean;
  /** The identifier at this spot. */
  token?: string;
  /** The enclosing function: null if it has no name, absent if the source is missing or cannot be parsed. */
  function?: string | null;
  preContext?: string[];
  contextLine?: string;
  postContext?: string[];
}

interface DecodedSection extends Omit<Section, 'mappings'> {
  consumer: SourceMapConsumer;
}

export class SourceMap {
  private readonly analysed = new Map<Source, { lines: string[]; functions?: FunctionSpan[] }>();

  private constructor(
    private readonly sections: DecodedSection[],
    /** An estimate of the memory held, for caches. */
    readonly bytes: number,
  ) {}

  static async parse(text: string): Promise<SourceMap> {
    const sections = readSections(text);
    const mappingCharacters = sections.reduce((sum, { mappings }) => sum + mappings.length, 0);
    const map = new SourceMap([], 2 * text.length + BYTES_PER_MAPPING_CHARACTER * mappingCharacters);
    try {
      for (const { mappings: padded, ...section } of sections) {
        // A number may end in any count of zero digits, but the library takes a long one for too large.
        const mappings = padded.replace(/(?<!g)g{2,}A/g, 'A');
        // The library rewrites and merges source paths. Given their indexes instead, it leaves both to us.
        const sources = section.sources.map((_, index) => String(index));
        const consumer = await new SourceMapConsumer({ version: 3, file: '', sources, names: section.names, mappings });
        map.sections.push({ ...section, consumer });
        decode(consumer);
      }
    } catch (error) {
      map.destroy();
      throw error;
    }
    return map;
  }

  /** Takes a line and a column that start at 1. */
  lookup(line: number, column: number): OriginalPosition | undefined {
    const section = this.sections.findLast(
      (start) => start.line < line - 1 || (start.line === line - 1 && start.column < column),
    );
    if (!section) return undefined;
    const indent = section.line === line - 1 ? section.column : 0;
    const found = section.consumer.originalPositionFor({ line: line - section.line, column: column - 1 - indent });
    const source = section.sources[Number(found.source ?? NaN)];
    if (!source || found.line === null || found.column === null) return undefined;
    const position = { line: found.line, column: found.column + 1 };
    return {
      source: source.path && truncate(wellFormed(source.path), FIELD_LIMITS.path),
      ...position,
      ignored: source.ignored,
      token: found.name ? storable(found.name) : undefined,
      ...this.readSource(source, position.line, position.column),
    };
  }

  /** Frees the decoded mappings, which live in WebAssembly memory where no garbage collector reaches. */
  destroy(): void {
    for (const { consumer } of this.sections) consumer.destroy();
  }

  private readSource(source: Source, line: number, column: number): Partial<OriginalPosition> {
    if (source.content === undefined) return {};
    let analysis = this.analysed.get(source);
    if (!analysis) {
      const lines = source.content.split(/\r\n|[\n\r\u2028\u2029]/);
      this.analysed.set(source, (analysis = { lines, functions: readFunctions(source.content, source.path ?? '') }));
    }
    const { lines, functions } = analysis;
    const contextLine = lines[line - 1];
    if (contextLine === undefined) return {};
    return {
      function: functions && functionAt(functions, line, column),
      preContext: lines.slice(Math.max(0, line - 1 - CONTEXT_LINES), line - 1).map(storable),
      contextLine: storable(contextLine),
      postContext: lines.slice(line, line + CONTEXT_LINES).map(storable),
    };
  }
}

/** The library decodes lazily. Visiting every mapping shows any fault now, and not in the middle of an event. */
function decode(consumer: SourceMapConsumer): void {
  try {
    consumer.eachMapping(({ generatedColumn, originalLine, originalColumn }) => {
      // The library hands over 32 bits as a signed number, and has added one to the line.
      if ((generatedColumn | ((originalLine || 1) - 1) | originalColumn) < 0)
        throw new Error('a position is too large');
    });
  } catch (error) {
    if (!(error instanceof Error) || error.name === 'RuntimeError') throw error;
    throw new InvalidSourceMap(`"mappings" cannot be decoded: ${error.message}`);
  }
}

function storable(text: string): string {
  return truncate(wellFormed(text), FIELD_LIMITS.sourceLine);
}
