/** Where a set-up does not do as a browser does. The tests fail if a case that is listed here comes to hold, unless it `hangs`. */
module.exports = [
  {
    setUps: /happy-dom/,
    cases: /^cookie: none is stored with credentials omitted/,
    why: "happy-dom's fetch stores every cookie",
  },
  {
    setUps: /Vitest 3.2, happy-dom/,
    cases: /^cookie: none goes to another host/,
    why: "happy-dom 17 does not compare a cookie's host",
  },
  {
    setUps: /jest-fixed-jsdom|with undici/,
    cases: /^response: its Blob goes into a FileReader/,
    why: "the environment has Node's Blob beside jsdom's FileReader",
  },
  {
    setUps: /whatwg-fetch/,
    cases: /^stream:|aborted while the body is read|^error: a body that is cut/,
    why: 'XMLHttpRequest tells nothing before the body has ended',
    hangs: true,
  },
  {
    setUps: /Jest 29.*whatwg-fetch/,
    cases: /^body: a form .*307/,
    why: "jsdom 20's XMLHttpRequest does not send a form twice",
    hangs: true,
  },
  {
    setUps: /Jest 29.*whatwg-fetch/,
    cases: /^body: a form (of fields|with Blobs)/,
    why: "jsdom 20's XMLHttpRequest writes a form in a way of its own",
  },
  {
    setUps: /whatwg-fetch/,
    cases: /^body: .*(Array|DataView|no type)/,
    why: "jsdom's XMLHttpRequest gives text/plain to a body that has no type",
  },
  {
    setUps: /whatwg-fetch/,
    cases: new RegExp(
      [
        'bytes that change',
        '^request: (a relative URL|its form)',
        '^option: (cache|referrer|integrity that does not)',
        '^response: its (head$|Blob reads|form)',
        '^clone: none',
        '^signal: its reason',
        'credentials omitted',
        '^redirect: (the response|manual|error|one that)',
        '^mode:',
        '^error: a URL',
      ].join('|'),
    ),
    why: 'the polyfill does not have it',
  },
];
