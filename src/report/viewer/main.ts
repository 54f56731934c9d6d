// The report's script. The build bundles it, and the page holds it inline.
import type { ViewerData } from './data.ts';
import { fillGallery } from './gallery.ts';
import { openStore } from './store.ts';
import { Viewer } from './viewer.ts';

const data = JSON.parse(document.getElementById('data')!.textContent) as ViewerData;
const store = openStore(data);
for (const root of document.querySelectorAll<HTMLElement>('.viewer')) new Viewer(root, data, store).listen();
fillGallery(data, store);
