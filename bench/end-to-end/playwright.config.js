import { appEnv } from '../../dist/playwright.js';

const [withPreload, without] = process.env.PORTS.split(',').map(Number);
const app = (port) => ({ command: `"${process.execPath}" app.js ${port}`, port });

export default {
  workers: 1,
  webServer: [
    { ...app(withPreload), env: appEnv({ intercept: ['https://api.example.test'], blockNetwork: true }) },
    app(without),
  ],
};
