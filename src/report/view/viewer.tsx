/** A scene with its controls: field, cut plane, deformation, groups and time. */

import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { boundingBox, elementCount } from '../../mesh/mesh';
import { inWords } from '../columns';
import type { Scene } from '../model';
import { groupColour } from '../viewer/colours';
import {
  boundsOf,
  componentsOf,
  cutOf,
  deformed,
  extremesOf,
  fieldOf,
  painted,
  scalarsOf,
} from '../viewer/painting';
import {
  firstField,
  firstHidden,
  groupsKey,
  hidesAGroup,
  homeView,
  naturalScale,
} from '../viewer/first-look';
import type { Drawing, Hit } from '../viewer/stage';
import { meshOfScene, outerSurface, sectionOf } from '../viewer/surface';
import { Canvas, ColourBar } from './canvas';
import { Check, NumberInput, Select, TimeSlider } from './controls';
import { formatNumber } from './format';

export interface ViewerProps {
  readonly scene: Scene;
  /** Stands first among the controls. */
  readonly lead?: ComponentChildren;
  /** Shows the picture alone. */
  readonly plain?: boolean;
  readonly selected?: number;
  readonly onPick?: (hit: Hit) => void;
  /** The time to show, where another viewer shares it. */
  readonly time?: number;
  readonly onTime?: (time: number | undefined) => void;
}

/** Its state fits one body with its frames, so another needs another `key`. */
export function Viewer({
  scene,
  lead,
  plain,
  selected,
  onPick,
  time,
  onTime,
}: ViewerProps): JSX.Element {
  const { frames, groups, labels } = scene;
  const mesh = useMemo(() => meshOfScene(scene), [scene]);
  const box = useMemo(() => boundingBox(mesh.coordinates), [mesh]);
  const isTimed = frames[0]?.time !== undefined;
  const canCut = mesh.dimension === 3 && !scene.hollow;

  const [name, setName] = useState(() => firstField(scene));
  const [wanted, setComponent] = useState('');
  const [index, setIndex] = useState(isTimed ? frames.length - 1 : 0);
  const [scale, setScale] = useState(() => naturalScale(scene, box));
  const [hidden, setHidden] = useState(() => firstHidden(scene, mesh.dimension === 3));
  const [edges, setEdges] = useState(
    !plain && elementCount(mesh) < 30_000 && 'blocks' in scene.body,
  );
  const [overAll, setOverAll] = useState(false);
  const [probe, setProbe] = useState<Hit>();
  useEffect(() => {
    const at = frames.findIndex((frame) => (frame.time ?? NaN) >= (time ?? NaN));
    if (at >= 0) setIndex(at);
  }, [time]);

  const frame = frames.at(index);
  const field = fieldOf(frame, name);
  const components = field ? componentsOf(field) : [];
  const component = components.includes(wanted) ? wanted : (components[0] ?? '');
  const isShown = useMemo(() => {
    const flags = groups?.names.map((_, i) => !hidden.includes(i));
    return (element: number): boolean => !groups || !flags || flags[groups.of[element]];
  }, [groups, hidden]);
  const scalars = useMemo(() => field && scalarsOf(field, component), [field, component]);
  const range = useMemo(() => {
    const all = (overAll ? frames : [frame]).flatMap((each) => fieldOf(each, name) ?? []);
    return extremesOf(
      all.map((each) => scalarsOf(each, component)),
      isShown,
    );
  }, [overAll ? frames : frame, name, component, isShown]);

  const outer = useMemo(() => outerSurface(mesh, isShown), [mesh, isShown]);
  const bounds = useMemo(() => boundsOf(mesh, scene, scale), [mesh, scale]);
  const home = homeView(mesh, bounds);
  const [plane, setPlane] = useState(() => ({
    axis: canCut && hidesAGroup(outer, scene, hidden) ? 1 : -1,
    share: 0.5,
  }));
  const cut = useMemo(() => cutOf(plane, box, home), [plane, box, home]);
  const section = useMemo(() => cut && sectionOf(mesh, isShown, cut), [mesh, isShown, cut]);
  const drawing = useMemo((): Drawing => {
    const paint = { coordinates: deformed(mesh, frame, scale), scalars, range };
    const parts = [painted(outer, mesh, scene, { ...paint, cut })];
    if (section) parts.push(painted(section, mesh, scene, paint));
    const outline = hidden.length > 0 || cut ? box : undefined;
    const palette = scalars ? 'field' : 'groups';
    return {
      parts,
      palette,
      edges,
      bounds,
      outline,
      home,
      selected: selected ?? probe?.element,
    };
  }, [outer, section, frame, scale, scalars, range, edges, selected, probe]);

  const fieldOptions = [
    ...(groups ? [[groupsKey, 'Groups'] as const] : []),
    ...(frame?.fields.map((each) => [each.name, inWords(each.name)] as const) ?? []),
  ];
  const reading = probe && [
    `Element ${labels?.[probe.element] ?? probe.element + 1}`,
    groups?.names[groups.of[probe.element]],
    scalars &&
      `${formatNumber(scalars.values[scalars.nodal ? probe.node : probe.element])}${scalars.nodal ? ' at the nearest node' : ''}`,
  ];
  const pick = (hit: Hit | undefined): void => {
    setProbe(hit);
    if (hit) onPick?.(hit);
  };
  const seek = (next: number): void => {
    setIndex(next);
    onTime?.(frames[next].time);
  };

  return (
    <figure class="card viewer">
      <div class="toolbar">
        {lead}
        {!plain && (
          <>
            {!isTimed && frames.length > 1 && (
              <Select
                label="Case"
                value={String(index)}
                options={frames.map(({ label }, i) => [String(i), label])}
                onChange={(i) => setIndex(Number(i))}
              />
            )}
            {frame && (
              <Select label="Field" value={name} options={fieldOptions} onChange={setName} />
            )}
            {components.length > 0 && (
              <Select
                label="Component"
                value={component}
                options={components}
                onChange={setComponent}
              />
            )}
            {fieldOf(frame, 'displacement') && (
              <NumberInput label="Deformation ×" value={scale} onChange={setScale} />
            )}
            {canCut && (
              <Select
                label="Cut"
                value={String(plane.axis)}
                options={['none', ...'xyz'].map((text, i) => [String(i - 1), text])}
                onChange={(axis) => setPlane({ ...plane, axis: Number(axis) })}
              />
            )}
            {cut && (
              <input
                type="range"
                aria-label="Position of the cut"
                min={0}
                max={1}
                step={0.01}
                value={plane.share}
                onInput={(event) =>
                  setPlane({ ...plane, share: event.currentTarget.valueAsNumber })
                }
              />
            )}
            <Check label="Edges" value={edges} onChange={setEdges} />
          </>
        )}
      </div>
      <Canvas
        label={scene.title}
        drawing={drawing}
        onPick={plain ? undefined : pick}
        side={
          scalars && <ColourBar label={[inWords(name), component].join(' ').trim()} range={range} />
        }
      >
        {reading && <output class="reading">{reading.filter(Boolean).join(' · ')}</output>}
      </Canvas>
      {groups && groups.names.length > 1 && (
        <div class="groups">
          {groups.names.slice(0, 40).map((group, i) => (
            <button
              class="chip"
              aria-pressed={!hidden.includes(i)}
              title="Show or hide"
              onClick={() =>
                setHidden(hidden.includes(i) ? hidden.filter((k) => k !== i) : [...hidden, i])
              }
            >
              <i style={{ background: scalars ? undefined : groupColour(i) }} />
              {group}
            </button>
          ))}
        </div>
      )}
      {isTimed && frames.length > 1 && (
        <div class="toolbar below">
          <TimeSlider frames={frames} index={index} onChange={seek} />
          <Check label="One scale for all times" value={overAll} onChange={setOverAll} />
        </div>
      )}
      {/^[egk]\d\d$/.test(frame?.label ?? '') && (
        <p class="note">The linear response to a mean strain {frame?.label} of 1.</p>
      )}
      {scene.note && <p class="note">{scene.note}</p>}
    </figure>
  );
}

const keys = new WeakMap<Scene, number>();
let lastKey = 0;

export function keyOf(scene: Scene): number {
  if (!keys.has(scene)) keys.set(scene, ++lastKey);
  return keys.get(scene) ?? 0;
}

/** One of several scenes, with a list to choose from. */
export function SceneChooser({
  scenes,
  label,
}: {
  scenes: readonly Scene[];
  label: string;
}): JSX.Element {
  const [chosen, choose] = useState(0);
  const index = Math.min(chosen, scenes.length - 1);
  const options = scenes.map(({ title }, i) => [String(i), title] as const);
  const lead = scenes.length > 1 && (
    <Select
      label={label}
      value={String(index)}
      options={options}
      onChange={(i) => choose(Number(i))}
    />
  );
  return <Viewer key={keyOf(scenes[index])} scene={scenes[index]} lead={lead} />;
}
