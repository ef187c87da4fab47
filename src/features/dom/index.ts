export { actAsPageServer, pageOrigin } from './page.js';
