/** The script of report.html. */

import { type JSX, render } from 'preact';
import { chartsOf } from './charts';
import { readEmbedded } from './embedding';
import type { Presentation } from './model';
import { download } from './view/format';
import { Plots } from './view/plot';
import { Details, DirectionalModulus, Logo, Notices, Summary } from './view/sections';
import { addStyles } from './view/styles';
import { SceneChooser } from './view/viewer';

function Report({ shown }: { shown: Presentation }): JSX.Element {
  const { microstructures, scenes, analysis, warnings } = shown;
  const charts = chartsOf(shown.tables);
  const sections = Object.entries({
    Results: <Summary shown={shown} />,
    Curves: charts.length > 0 && <Plots charts={charts} />,
    'Directional modulus': shown.elasticity && <DirectionalModulus shown={shown} />,
    [analysis === 'optimize' ? 'Layout' : 'Fields']: scenes.length > 0 && (
      <SceneChooser scenes={scenes} label="Body" />
    ),
    Microstructure: microstructures.length > 0 && (
      <SceneChooser scenes={microstructures} label="Cell" />
    ),
    Job: (
      <>
        <figure class="card">
          <figcaption>
            <h3>{shown.title}</h3>
            <span />
            <button class="small" onClick={() => download('job.yaml', shown.job)}>
              YAML
            </button>
          </figcaption>
          <pre tabIndex={0}>{shown.job}</pre>
        </figure>
        <Details shown={shown} />
      </>
    ),
  }).filter(([, contents]) => contents);

  return (
    <>
      <header class="bar">
        <Logo />
        <nav aria-label="Sections">
          {sections.map(([title], i) => (
            <a href={`#section-${i}`}>{title}</a>
          ))}
        </nav>
      </header>
      <main class="report">
        <h1>{shown.title}</h1>
        <p class="facts">
          <span>
            Analysis <b>{analysis}</b>
          </span>
          <span>
            Back end <b>{shown.backend}</b>
          </span>
          <span>
            Warnings <b>{warnings.length || 'none'}</b>
          </span>
          <span>Units are those of the job</span>
        </p>
        <Notices shown={shown} />
        {sections.map(([title, contents], i) => (
          <section id={`section-${i}`}>
            <h2>{title}</h2>
            {contents}
          </section>
        ))}
      </main>
    </>
  );
}

addStyles();
render(
  <Report shown={readEmbedded(document)} />,
  document.body.appendChild(document.createElement('div')),
);
