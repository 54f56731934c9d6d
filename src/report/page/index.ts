import type { ReportContent } from '../content.ts';
import { packViewer } from '../film.ts';
import type { Allowance } from '../viewer-data.ts';
import { breachNotice, floodSections, keyFacts, statusNotice } from './flood.ts';
import { type Content, markup } from './html.ts';
import { meshViewer } from './maps.ts';
import { placesSection } from './places.ts';
import { runSection } from './run.ts';
import { gaugesSection, sectionsSection } from './series.ts';
import { wholePage } from './shell.ts';
import { profilesSection, structuresSection } from './structures.ts';

/** What comes between the maps and the closing section on the run, in order. Each gives nothing if it has no data. */
const FINDINGS: ((content: ReportContent) => Content)[] = [
  structuresSection,
  profilesSection,
  gaugesSection,
  sectionsSection,
];

/** The whole HTML file of a run. The maps get the bytes that the text and charts leave. */
export async function reportPage(content: ReportContent, allowance: Allowance): Promise<string> {
  const { results, flood } = content;
  const findings = markup`${FINDINGS.map((section) => section(content))}`;
  const bytes = allowance.bytes - Buffer.byteLength(findings.source);
  const data = flood && (await packViewer(results, flood, { ...allowance, bytes }));
  const sections = [
    statusNotice(results.summary),
    keyFacts(content),
    breachNotice(content),
    data
      ? floodSections(results, flood, data, placesSection(content))
      : markup`<p>The run has not written a frame yet.</p>`,
    findings,
    runSection(content, data && meshViewer(data)),
  ];
  return wholePage(results, sections, data);
}
