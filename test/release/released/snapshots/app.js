const BODIES = {
  '/text': ['text/plain; charset=utf-8', 'Grüße\n  from the shop'],
  '/json': ['application/json', '{"id":12345678901234567890,"2":"two","price":1.10,"tags":["ü",null]}'],
  '/bytes': ['application/octet-stream', Buffer.from([0, 255, 13, 10, 128, 10])],
};

export default (request, response) => {
  const [type, body] = BODIES[request.url];
  response.setHeader('Content-Type', type).end(body);
};
