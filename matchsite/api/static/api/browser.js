const domNode = document.getElementById("browser");
// The validator would send the schema's address to another site.
SwaggerUIBundle({ domNode, url: domNode.dataset.schema, deepLinking: true, validatorUrl: null });
