// `import` and `require` share one copy of the library, since the ES module only passes on what CommonJS exports.
export { anyOrder, Status, WebMock } from '#commonjs';
