/** The syntax of an Abaqus input deck. */

import { InputError } from '../../base/errors';
import { parseNumber } from '../scanner';

export interface DataLine {
  readonly line: number;
  readonly text: string;
}

export class Keyword {
  /** In lower case without blanks, as are the parameters' names. */
  readonly name: string;
  readonly parameters = new Map<string, string>();
  readonly data: DataLine[] = [];

  constructor(
    text: string,
    readonly file: string,
    readonly line: number,
  ) {
    const [name, ...parameters] = fieldsOf(text.slice(1));
    this.name = canonical(name ?? '');
    for (const parameter of parameters) {
      const [key, ...value] = parameter.split('=');
      this.parameters.set(canonical(key), unquoted(value.join('=').trim()));
    }
  }

  required(parameter: string): string {
    const value = this.parameters.get(parameter);
    if (!value) throw this.error(`*${this.name} lacks its parameter "${parameter}"`, 'Add it');
    return value;
  }

  /** An empty field is zero, as it is in Abaqus. */
  numbers({ text, line }: DataLine): number[] {
    return fieldsOf(text).map((field) => {
      const value = field === '' ? 0 : parseNumber(field);
      if (Number.isNaN(value))
        throw this.error(`expected a number, but found "${field}"`, 'Correct the line', line);
      return value;
    });
  }

  error(problem: string, remedy: string, line: number = this.line): InputError {
    return new InputError(problem, { file: this.file, place: `line ${line}`, remedy });
  }
}

function canonical(word: string): string {
  return word.replace(/\s/g, '').toLowerCase();
}

export function unquoted(text: string): string {
  return text.replace(/^"(.*)"$/, '$1');
}

/** The comma-separated fields of a line, without empty ones at its end. */
export function fieldsOf(text: string): string[] {
  const parts = text.includes('"') ? (text.match(/(?:"[^"]*"|[^,])+/g) ?? []) : text.split(',');
  const fields = parts.map((part) => part.trim());
  while (fields.at(-1) === '') fields.pop();
  return fields;
}

export function readKeywords(text: string, file: string): Keyword[] {
  const keywords: Keyword[] = [];
  const lines = text.split(/\r\n?|\n/);
  for (let i = 0; i < lines.length; i++) {
    let line = lines[i].trim();
    if (line === '' || line.startsWith('**')) continue;
    if (!line.startsWith('*')) {
      keywords.at(-1)?.data.push({ line: i + 1, text: line });
      continue;
    }
    const first = i + 1;
    // Some writers end a keyword line with a comma that continues nothing.
    while (line.endsWith(',') && /^[^*]*=|^\s*(generate|internal)\b/i.test(lines[i + 1] ?? ''))
      line += lines[++i].trim();
    keywords.push(new Keyword(line, file, first));
  }
  return keywords;
}
