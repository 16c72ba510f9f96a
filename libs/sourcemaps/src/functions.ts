import { parse, type ParserPlugin } from '@babel/parser';
import { isClass, isFunction, traverse, type Node, type TraversalAncestors } from '@babel/types';
import { FIELD_LIMITS, truncate, wellFormed } from '@errata/model';

/** A larger source is generated code, and its syntax tree would take hundreds of megabytes. */
const MAX_SOURCE_LENGTH = 2_000_000;

interface Point {
  line: number;
  /** Starts at 0. */
  column: number;
}

export interface FunctionSpan {
  start: Point;
  end: Point;
  name: string | null;
}

/** Every function in an original source, outer ones before inner ones. Nothing if it is not JavaScript or TypeScript. */
export function readFunctions(content: string, path: string): FunctionSpan[] | undefined {
  if (content.length > MAX_SOURCE_LENGTH || /\.astro(?:$|\?)/.test(path)) return undefined;
  if (/\.(?:vue|svelte|html?)(?:$|\?)/.test(path)) return readScriptBlocks(content);
  const spans: FunctionSpan[] = [];
  try {
    const options = { sourceType: 'unambiguous', errorRecovery: true, attachComment: false } as const;
    traverse(parse(content, { ...options, plugins: syntaxOf(path) }), (node, ancestors) => {
      if (!isFunction(node) || !node.loc) return;
      const name = nameOf(node, ancestors);
      spans.push({
        start: node.loc.start,
        end: node.loc.end,
        name: name ? truncate(wellFormed(name), FIELD_LIMITS.name) : null,
      });
    });
  } catch {
    return undefined;
  }
  return spans;
}

/** Everything outside the `<script>` elements is blanked, so that positions stay as they are. */
function readScriptBlocks(markup: string): FunctionSpan[] | undefined {
  let isInside = false;
  const pieces = markup.split(/(<\/?script(?:\s[^<>]*)?>)/i).map((piece, index) => {
    const isTag = index % 2 === 1;
    if (isTag) isInside = !piece.startsWith('</');
    return isInside && !isTag ? piece : piece.replace(/./g, ' ');
  });
  return pieces.length > 1 ? readFunctions(pieces.join(''), 'script.ts') : undefined;
}

/** Takes a line and a column that start at 1. */
export function functionAt(spans: FunctionSpan[], line: number, column: number): string | null {
  const isAfter = (point: Point): boolean => point.line > line || (point.line === line && point.column >= column);
  return spans.findLast(({ start, end }) => !isAfter(start) && isAfter(end))?.name ?? null;
}

function syntaxOf(path: string): ParserPlugin[] {
  // `<T>value` is a cast in a .ts file and an element anywhere else.
  if (/\.[cm]?ts(?:$|\?)/.test(path)) return ['typescript', 'decorators-legacy'];
  return [/\.tsx(?:$|\?)/.test(path) ? 'typescript' : 'flow', 'jsx', 'decorators-legacy'];
}

function nameOf(node: Node, ancestors: TraversalAncestors): string | undefined {
  if ('id' in node && node.id?.type === 'Identifier') return node.id.name;
  const outer = ancestors.slice(0, -1);
  const parent = ancestors.at(-1)?.node;
  if ('key' in node) return memberName(node, ancestors);
  switch (parent?.type) {
    case 'VariableDeclarator':
      return label(parent.id);
    case 'AssignmentExpression':
    case 'AssignmentPattern':
      return label(parent.left);
    case 'ObjectProperty':
    case 'ClassProperty':
    case 'ClassPrivateProperty':
      return memberName(parent, outer);
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
      return nameOf(parent, outer);
    default:
      return undefined;
  }
}

function memberName(member: Node & { key: Node }, ancestors: TraversalAncestors): string | undefined {
  const key = label(member.key);
  const owner = ancestors.at(-2)?.node;
  const className = key && isClass(owner) ? nameOf(owner, ancestors.slice(0, -2)) : undefined;
  if (!className) return key;
  return key === 'constructor' ? `new ${className}` : `${className}.${key}`;
}

function label(node: Node): string | undefined {
  switch (node.type) {
    case 'Identifier':
      return node.name;
    case 'StringLiteral':
      return node.value;
    case 'PrivateName':
      return `#${node.id.name}`;
    case 'MemberExpression':
      return node.computed ? undefined : label(node.property);
    default:
      return undefined;
  }
}
