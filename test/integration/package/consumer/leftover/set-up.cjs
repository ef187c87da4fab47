const { useWebMock } = require('webmocks/jest');

const webMock = useWebMock();
webMock.intercept('http://localhost:8099');
webMock.blockNetwork({ loopback: false });
module.exports = webMock;
