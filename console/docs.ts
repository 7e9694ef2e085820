// The API reference: Swagger UI over /openapi.json.
import { applyTheme, savedToken } from "./preferences.ts";

interface Reference {
  preauthorizeApiKey(scheme: string, token: string): void;
  specSelectors: {
    specJson(): { getIn(path: string[]): { findKey(test: (scheme: Map<string, string>) => boolean): string } };
  };
}

declare function SwaggerUIBundle(options: object): Reference;

document.documentElement.classList.toggle("dark-mode", applyTheme() === "dark");

const reference = SwaggerUIBundle({
  url: "/openapi.json",
  dom_id: "#reference",
  // By default it would send the document's address to a validator on another host.
  validatorUrl: null,
  deepLinking: true,
  filter: true,
  docExpansion: "none",
  defaultModelsExpandDepth: 0,
  /** Whoever is signed in to the console can try requests at once. */
  onComplete() {
    const token = savedToken();
    const schemes = reference.specSelectors.specJson().getIn(["components", "securitySchemes"]);
    if (token)
      reference.preauthorizeApiKey(
        schemes.findKey((scheme) => scheme.get("scheme") === "bearer"),
        token,
      );
  },
});
