/** The job as text, with its error marked in place. */

import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { yaml } from '@codemirror/lang-yaml';
import { bracketMatching, HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { lintGutter, setDiagnostics } from '@codemirror/lint';
import { EditorView, highlightActiveLine, keymap, lineNumbers } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useRef } from 'preact/hooks';

export interface Mark {
  readonly line: number;
  /** The key that is at fault, to be found within the line. */
  readonly key?: string;
  readonly message: string;
}

interface Props {
  readonly text: string;
  readonly mark: Mark | undefined;
  /** Each new number takes the cursor to the mark. */
  readonly jump: number;
  readonly onChange: (text: string) => void;
}

const colours = HighlightStyle.define([
  { tag: tags.definition(tags.propertyName), color: '#1f5fbf' },
  { tag: tags.comment, color: '#6b7685', fontStyle: 'italic' },
  { tag: tags.string, color: '#17806f' },
  { tag: [tags.separator, tags.brace, tags.squareBracket], color: '#8793a3' },
]);

function spanOf(
  { state: { doc } }: EditorView,
  { line, key = '' }: Mark,
): { from: number; to: number } {
  const { from, to, text } = doc.line(Math.min(line, doc.lines));
  const word = [...text.matchAll(/[^\s{},:"']+(?=["']?:)/g)].find(([name]) => name === key);
  if (word) return { from: from + word.index, to: from + word.index + key.length };
  return { from: from + Math.max(0, text.search(/\S/)), to };
}

export function Editor({ text, mark, jump, onChange }: Props): JSX.Element {
  const [parent, view, changed] = [
    useRef<HTMLDivElement>(null),
    useRef<EditorView>(),
    useRef(onChange),
  ];
  changed.current = onChange;
  useLayoutEffect(() => {
    view.current = new EditorView({
      doc: text,
      parent: parent.current ?? undefined,
      extensions: [
        lineNumbers(),
        lintGutter(),
        history(),
        highlightActiveLine(),
        bracketMatching(),
        yaml(),
        syntaxHighlighting(colours),
        // Mod-Enter runs the job, and Tab leaves the editor.
        keymap.of([...defaultKeymap.filter(({ key }) => key !== 'Mod-Enter'), ...historyKeymap]),
        EditorView.lineWrapping,
        // A dropped file is opened by the page, and not pasted here.
        EditorView.domEventHandlers({ drop: ({ dataTransfer }) => !!dataTransfer?.files.length }),
        EditorView.contentAttributes.of({ 'aria-label': 'The job as text' }),
        EditorView.updateListener.of(
          ({ docChanged, state }) => docChanged && changed.current(state.doc.toString()),
        ),
      ],
    });
    return (): void => view.current?.destroy();
  }, []);
  useLayoutEffect(() => {
    const doc = view.current?.state.doc;
    if (doc && doc.toString() !== text)
      view.current?.dispatch({ changes: { from: 0, to: doc.length, insert: text } });
  }, [text]);
  useEffect(() => {
    const own = view.current;
    const marks =
      own && mark
        ? [{ ...spanOf(own, mark), severity: 'error' as const, message: mark.message }]
        : [];
    own?.dispatch(setDiagnostics(own.state, marks));
  }, [mark?.line, mark?.message]);
  useLayoutEffect(() => {
    if (!jump || !mark || !view.current) return;
    view.current.dispatch({
      selection: { anchor: spanOf(view.current, mark).from },
      scrollIntoView: true,
    });
    view.current.focus();
  }, [jump]);
  return <div class="editor" ref={parent} />;
}
