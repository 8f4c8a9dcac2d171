/** The rows of a form, and what they all know of the job. */

import { type ComponentChildren, createContext, type JSX } from 'preact';
import { useContext, useId, useState } from 'preact/hooks';
import type { InputError, JobPath } from '../../base/errors';

export interface FormScope {
  readonly edit: (path: JobPath, value: unknown) => void;
  readonly materials: readonly string[];
  readonly files: readonly string[];
  /** By material: the groups of its mesh or image. */
  readonly groups: Readonly<Record<string, readonly string[]>>;
  readonly error: InputError | undefined;
}

export const Scope = createContext<FormScope>({
  edit: () => undefined,
  materials: [],
  files: [],
  groups: {},
  error: undefined,
});

interface InputProps {
  readonly id?: string;
  readonly label?: string;
  readonly value: string;
  readonly placeholder?: string;
  readonly onChange: (value: string) => void;
}

/** It grows with its text, and tells it on Enter or when it is left. */
export function TextInput({ id, label, value, placeholder, onChange }: InputProps): JSX.Element {
  const [draft, setDraft] = useState<string>();
  const tell = (text: string): void => {
    if (text !== value) onChange(text);
    setDraft(undefined);
  };
  return (
    <textarea
      id={id}
      rows={1}
      aria-label={label}
      spellcheck={false}
      value={draft ?? value}
      placeholder={placeholder}
      onInput={(event) => setDraft(event.currentTarget.value)}
      onBlur={(event) => tell(event.currentTarget.value)}
      onKeyDown={(event) => {
        if (event.key !== 'Enter') return;
        event.preventDefault();
        tell(event.currentTarget.value);
      }}
    />
  );
}

export function Choice({
  id,
  value,
  placeholder = '',
  onChange,
  options,
}: InputProps & { options: readonly string[] }): JSX.Element {
  return (
    <select
      id={id}
      value={value}
      class={value ? '' : 'faint'}
      onChange={(event) => onChange(event.currentTarget.value)}
    >
      <option value="">{placeholder || '–'}</option>
      {[...new Set([...options, value])].filter(Boolean).map((option) => (
        <option value={option}>{option}</option>
      ))}
    </select>
  );
}

/** `holds` says whether the row's own input also shows the keys within its value. */
export function Row(props: {
  path: JobPath;
  hint?: string;
  holds: boolean;
  children: (id: string) => ComponentChildren;
}): JSX.Element {
  const { path, hint, holds, children } = props;
  const { error } = useContext(Scope);
  const id = useId();
  const blamed = error?.details.path ?? [];
  const isBlamed =
    path.every((key, i) => String(key) === String(blamed[i])) &&
    (holds || blamed.length === path.length);
  const key = path[path.length - 1];
  return (
    <div class={`row ${isBlamed ? 'invalid' : ''}`} title={hint}>
      <label for={id}>{typeof key === 'number' ? key + 1 : key}</label>
      {children(id)}
      {isBlamed && <p>{[error?.problem, error?.details.remedy].filter(Boolean).join('. ')}.</p>}
    </div>
  );
}
