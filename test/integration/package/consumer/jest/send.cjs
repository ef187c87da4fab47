const http = require('node:http');

/** A request through Node's default agent, since jsdom has no fetch. */
exports.send = (url, body, headers) =>
  new Promise((resolve, reject) => {
    const request = http.request(url, { method: body === undefined ? 'GET' : 'POST', headers }, (response) =>
      response
        .toArray()
        .then((pieces) => resolve({ status: response.statusCode, text: pieces.join('') }), reject),
    );
    request.on('error', reject).end(body);
  });
