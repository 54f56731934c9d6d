// Stands in for a program that holds files open on Windows. Given to --require, it reaches every thread. While the
// file that HOLD names exists, it holds a pattern, and renames onto and appends to the paths that match are refused.
const fs = require('node:fs');
const { syncBuiltinESMExports } = require('node:module');

function isHeld(path) {
  try {
    return new RegExp(fs.readFileSync(process.env.HOLD, 'utf8')).test(path);
  } catch {
    return false;
  }
}

function refuse(name, targetOf, code) {
  const original = fs[name];
  fs[name] = (...args) => {
    const path = targetOf(args);
    if (!isHeld(`${name} ${path}`)) return original(...args);
    fs.writeFileSync(`${process.env.HOLD}.met`, '');
    throw Object.assign(new Error(`${code}: ${name} ${path}`), { code, syscall: name, path });
  };
}

refuse('renameSync', ([, to]) => to, 'EPERM');
refuse('appendFileSync', ([path]) => path, 'EBUSY');
syncBuiltinESMExports();
