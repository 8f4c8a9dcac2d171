/** Small labelled inputs. */

import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Frame } from '../model';
import { formatNumber } from './format';

interface SelectProps {
  readonly label: string;
  readonly value: string;
  /** Values, or values with their texts. */
  readonly options: readonly (string | readonly [string, string])[];
  readonly onChange: (value: string) => void;
}

export function Select({ label, value, options, onChange }: SelectProps): JSX.Element {
  return (
    <label class="control">
      <span>{label}</span>
      <select
        aria-label={label}
        value={value}
        onChange={(event) => onChange(event.currentTarget.value)}
      >
        {options.map((option) =>
          typeof option === 'string' ? (
            <option value={option}>{option}</option>
          ) : (
            <option value={option[0]}>{option[1]}</option>
          ),
        )}
      </select>
    </label>
  );
}

export function Check(props: {
  label: string;
  value: boolean;
  onChange: (value: boolean) => void;
}): JSX.Element {
  return (
    <label class="control">
      <input
        type="checkbox"
        checked={props.value}
        onChange={(event) => props.onChange(event.currentTarget.checked)}
      />
      <span>{props.label}</span>
    </label>
  );
}

export function NumberInput(props: {
  label: string;
  value: number | undefined;
  onChange: (value: number) => void;
}): JSX.Element {
  return (
    <label class="control">
      <span>{props.label}</span>
      <input
        type="number"
        step="any"
        value={props.value ?? ''}
        onChange={({ currentTarget: { valueAsNumber } }) =>
          Number.isFinite(valueAsNumber) && props.onChange(valueAsNumber)
        }
      />
    </label>
  );
}

interface SliderProps {
  readonly frames: readonly Frame[];
  readonly index: number;
  readonly onChange: (index: number) => void;
}

export function TimeSlider({ frames, index, onChange }: SliderProps): JSX.Element {
  const [isPlaying, setPlaying] = useState(false);
  useEffect(() => {
    if (!isPlaying) return undefined;
    const timer = setTimeout(
      () => onChange((index + 1) % frames.length),
      Math.max(60, 2500 / frames.length),
    );
    return (): void => clearTimeout(timer);
  }, [isPlaying, index, frames]);
  const time = formatNumber(frames[index].time ?? 0);
  return (
    <div class="timeline">
      <button class="small" onClick={() => setPlaying(!isPlaying)}>
        {isPlaying ? 'Pause' : 'Play'}
      </button>
      <input
        type="range"
        aria-label="Time"
        aria-valuetext={time}
        min={0}
        max={frames.length - 1}
        value={index}
        onInput={(event) => onChange(event.currentTarget.valueAsNumber)}
      />
      <output>Time {time}</output>
    </div>
  );
}
