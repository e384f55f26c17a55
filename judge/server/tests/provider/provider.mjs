// A real OpenID Connect provider on a free port of this machine, for the site whose redirect address
// is the argument. In place of a login form, /interaction/ID?login=NAME signs NAME in.

import { createServer } from "node:http";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";

const installed = createRequire(`${process.env.JUDGE_SERVER_TEST_PROVIDER}/`).resolve("oidc-provider");
const { default: Provider } = await import(pathToFileURL(installed));

const server = createServer();
await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
const issuer = `http://127.0.0.1:${server.address().port}`;
const provider = new Provider(issuer, {
  clients: [{ client_id: "judge", client_secret: "s3cret+/", redirect_uris: [process.argv[2]] }],
  claims: { email: ["email", "email_verified"], profile: ["net_id"] },
  features: { devInteractions: { enabled: false } },
  findAccount: (_, login) => ({
    accountId: login,
    claims: () => ({
      sub: login,
      net_id: login,
      email: `${login}@example.edu`,
      email_verified: login !== "unverified",
    }),
  }),
});
const handle = provider.callback();

server.on("request", async (request, response) => {
  const url = new URL(request.url, issuer);
  if (!url.pathname.startsWith("/interaction/")) return handle(request, response);
  const { params } = await provider.interactionDetails(request, response);
  const accountId = url.searchParams.get("login");
  const grant = new provider.Grant({ accountId, clientId: params.client_id });
  grant.addOIDCScope(params.scope);
  const consent = { grantId: await grant.save() };
  await provider.interactionFinished(request, response, { login: { accountId }, consent });
});
console.log(`the issuer is ${issuer}`);
