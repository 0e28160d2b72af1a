import { readAddress } from './address.ts';
import { readRun } from './entries.ts';
import { headerView } from './header.ts';
import { listenToKeys } from './keys.ts';
import { Screen } from './screen.ts';

const run = readRun();
const screen = new Screen(run);

document.title = `${run.status} · Krait report`;
document.body.append(headerView(run), screen.node);
// The browser would scroll before the list is back, so the screen does it.
history.scrollRestoration = 'manual';
screen.show(readAddress());
addEventListener('hashchange', () => screen.show(readAddress()));
listenToKeys(() => screen.startSearch());
