import type { ComponentChildren, JSX } from 'preact';

interface Props {
  readonly label: string;
  readonly names: readonly string[];
  readonly chosen: string;
  readonly onChoose: (name: string) => void;
  /** Stands at the end of the row. */
  readonly children?: ComponentChildren;
}

/** One stop for the Tab key; the arrows move between the tabs. */
export function Tabs({ label, names, chosen, onChoose, children }: Props): JSX.Element {
  const onKeyDown = (event: JSX.TargetedKeyboardEvent<HTMLDivElement>): void => {
    const at = names.indexOf(chosen);
    const wanted = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[event.key];
    if (wanted === undefined) return;
    event.preventDefault();
    const next = (wanted + names.length) % names.length;
    onChoose(names[next]);
    (event.currentTarget.children[next] as HTMLElement).focus();
  };
  return (
    <div class="tabs">
      <div role="tablist" aria-label={label} onKeyDown={onKeyDown}>
        {names.map((name) => (
          <button
            key={name}
            role="tab"
            aria-selected={name === chosen}
            tabIndex={name === chosen ? 0 : -1}
            onClick={() => onChoose(name)}
          >
            {name}
          </button>
        ))}
      </div>
      {children}
    </div>
  );
}
