import type { XmlElement } from '@rgrove/parse-xml';
import { InputError, type Place } from '../../../domain/errors.js';
import { LIMITS } from '../../../domain/limits.js';
import { positionsIn } from '../../text.js';

/** An XML element. The scene formats keep everything in attributes, so text is dropped. */
export interface Element {
  /** In lower case. */
  readonly tag: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: readonly Element[];
  readonly place: Place;
}

const REMARK = /<!--[\s\S]*?(?:-->|$)|<\?[\s\S]*?(?:\?>|$)/g;
const TAG = /<(\/?)([A-Za-z_])((?:[^<>"']|"[^<"]*"|'[^<']*')*)>/g;

/** Blanks out comments and declarations: files break XML's rules for them ("--" inside, or a line before). */
const withoutRemarks = (text: string): string => text.replace(REMARK, (remark) => remark.replace(/[^\n]/g, ' '));

/** What follows the name in the opening tag, if the text is XML whose root is `<scene>`. */
export function sceneAttributesOf(text: string): string | undefined {
  if (!/^\s*</.test(text)) return undefined;
  const body = withoutRemarks(text).trimStart();
  return /^(?:<!DOCTYPE[\s\S]*?)?<scene\b([^>]*)/.exec(body)?.[1];
}

/** The parser recurses, so depth is measured before it runs. */
function checkNesting(text: string, at: (offset: number) => Place): void {
  let depth = 0;
  for (const { 1: slash, 3: rest, index } of text.matchAll(TAG)) {
    depth += slash ? -1 : rest.endsWith('/') ? 0 : 1;
    if (depth > LIMITS.nesting) {
      throw new InputError({ ...at(index), message: `elements are nested more than ${LIMITS.nesting} deep` });
    }
  }
}

/** The root of a document, from the text that `decodeText` gives. Only XML's five own entities are known. */
export async function parseElements(source: string, file: string): Promise<Element> {
  const { parseXml, XmlError } = await import('@rgrove/parse-xml');
  const text = withoutRemarks(source);
  const positions = positionsIn(text);
  const at = (offset: number): Place => ({ file, ...positions(offset) });
  checkNesting(text, at);
  const converted = ({ name, attributes, children, start }: XmlElement): Element => ({
    tag: name.toLowerCase(),
    attributes,
    children: children.filter((child): child is XmlElement => child.type === 'element').map(converted),
    place: at(start),
  });
  try {
    return converted(parseXml(text, { includeOffsets: true }).root as XmlElement);
  } catch (thrown) {
    if (!(thrown instanceof XmlError)) throw thrown;
    const cause = thrown.message
      .split('\n')[0]
      .replace(/ \(line \d+, column \d+\)$/, '')
      .slice(0, 200);
    throw new InputError({ file, line: thrown.line, column: thrown.column, message: `is not valid XML: ${cause}` });
  }
}
