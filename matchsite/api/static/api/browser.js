const domNode = document.getElementById("browser");
// The validator would send the schema's address to another site. Deep links would nest a link in each button.
SwaggerUIBundle({ domNode, url: domNode.dataset.schema, deepLinking: false, validatorUrl: null });
