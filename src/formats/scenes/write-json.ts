import { isRecord } from '../../domain/codec/codec.js';

const LINE = 120;

function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(', ')}]`;
  if (!isRecord(value)) return Object.is(value, -0) ? '-0' : JSON.stringify(value);
  const entries = Object.entries(value).map(([key, entry]) => `${JSON.stringify(key)}: ${inline(entry)}`);
  return entries.length === 0 ? '{}' : `{ ${entries.join(', ')} }`;
}

function laidOut(label: string, value: unknown, indent: string): string {
  const line = indent + label + inline(value);
  const isNumbers = Array.isArray(value) && value.every((entry) => typeof entry === 'number');
  if (line.length < LINE || isNumbers || typeof value !== 'object' || value === null) return line;
  const isList = Array.isArray(value);
  const entries = Object.entries(value).map(([key, entry]) =>
    laidOut(isList ? '' : `${JSON.stringify(key)}: `, entry, `${indent}  `),
  );
  return `${indent}${label}${isList ? '[' : '{'}\n${entries.join(',\n')}\n${indent}${isList ? ']' : '}'}`;
}

/** JSON as a person would lay it out: what fits on a line stays on one. Every number reads back to the same bits. */
export function writeJson(value: unknown): string {
  return `${laidOut('', value, '')}\n`;
}
