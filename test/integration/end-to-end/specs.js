export const answerWith = (webMock, name) => webMock.stubRequest('*', '/name').toRespond().withBody(name);

export const textAt = async (request, path) => (await request.get(path)).text();
