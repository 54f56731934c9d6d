import { type PeerResult, runPeer } from './program.ts';

/** Three mounds to t = 1 on `side` by `side` squares, or nothing if BASILISK_THREE_MOUNDS names no program. */
export async function runBasilisk(side: number): Promise<PeerResult | undefined> {
  return process.env.BASILISK_THREE_MOUNDS ? runPeer('BASILISK_THREE_MOUNDS', [side], side ** 2) : undefined;
}
