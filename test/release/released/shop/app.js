export default (request, response) => {
  response.setHeader('Content-Type', 'application/json');
  response.end(JSON.stringify({ id: 7, name: 'Zoë', total: 12.5 }));
};
