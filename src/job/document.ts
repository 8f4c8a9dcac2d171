/** Job files: YAML, of which JSON is a part. */

import {
  type Document,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  stringify,
} from 'yaml';
import { InputError, type JobPath, messageOf } from '../base/errors';
import { limits, requireWithin } from '../base/limits';
import { decodeText } from '../io/text';
import type { JobSource } from '../report/presenter';

/** For the report of a job that came from no file. */
export function sourceOfObject(job: unknown): JobSource {
  const plain = JSON.parse(JSON.stringify(job)) as { analysis: { type: string } };
  return { title: plain.analysis.type, text: stringify(plain) };
}

export class JobDocument {
  readonly source: JobSource;
  /** Not yet checked. */
  readonly job: unknown;
  private readonly document: Document;
  private readonly lines: LineCounter = new LineCounter();

  constructor(
    bytes: Uint8Array,
    private readonly file: string,
  ) {
    requireWithin('jobBytes', bytes.length, { file });
    // Text pasted from a page or a word processor brings no-break spaces.
    const text = decodeText(bytes).replace(/\r\n?/g, '\n').replaceAll('\u00a0', ' ');
    // A file that is just "job" is known by its folder.
    const path = file.split(/[\\/]/).filter((part) => !/^\.*$/.test(part));
    this.source = { title: path.slice(/^job\./.test(path.at(-1) ?? '') ? -2 : -1).join('/'), text };
    const options = { lineCounter: this.lines, prettyErrors: false, merge: true };
    this.document = parseDocument(text, options);
    const remedy = 'Check the indentation, brackets and quotes';
    for (const { message, pos } of this.document.errors.slice(0, 1))
      throw new InputError(`this is not valid YAML or JSON (${message})`, {
        file,
        place: this.placeAt(pos[0]),
        remedy,
      });
    try {
      this.job = this.document.toJS({ maxAliasCount: limits.aliases.most });
    } catch (error) {
      throw new InputError(`this is not valid YAML (${messageOf(error)})`, { file, remedy });
    }
  }

  /** Adds this file and the line to an error about the job's contents. */
  locate(error: unknown): unknown {
    if (!(error instanceof InputError) || error.details.file !== undefined) return error;
    return error.located({ file: this.file, place: this.placeOf(error.details.path ?? []) });
  }

  /** The line of the last key of `path` that the file has. */
  private placeOf(path: JobPath): string | undefined {
    let node: unknown = this.document.contents;
    let offset: number | undefined;
    for (const key of path) {
      const pair = isMap(node)
        ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === String(key))
        : undefined;
      node = isSeq(node) ? node.items[Number(key)] : pair?.value;
      const marker = pair?.key ?? node;
      if (isNode(marker)) offset = marker.range?.[0];
    }
    return offset === undefined ? undefined : this.placeAt(offset);
  }

  private placeAt(offset: number): string {
    return `line ${this.lines.linePos(offset).line}`;
  }
}
